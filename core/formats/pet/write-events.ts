import { CHEST, CHEST_EXAMPLE, CHEST_KVP, chestCt } from '../../data/phantoms/pet/chest'
import { EVENT_COLUMNS, simulateEvents } from '../../data/phantoms/pet/simulate-events'
import { bytesOf, joined } from '../bytes'
import { exportDicom, type ExportOptions } from '../dicom-out/export'
import { formatMoment } from '../moments'
import { npyHeader } from '../volume-out/npy'
import { scanFileOf, sinogramFiles, type NamedFiles } from './write-scan'

function ctFiles(options: ExportOptions): NamedFiles {
  const [StudyDate, StudyTime] = formatMoment(CHEST.acquisition.scanStart!).replaceAll(/[-:]/g, '').split(' ')
  const attributes = {
    ...{ PatientName: 'Simulated^Chest', PatientID: 'SIMULATED-CHEST', PatientPosition: 'HFS' },
    ...{ StudyDate, StudyTime, StudyDescription: CHEST_EXAMPLE.title, KVP: CHEST_KVP },
  }
  const { series } = exportDicom(
    {
      maps: [{ name: 'image', quantity: { kind: 'attenuation' }, unit: 'HU', ...chestCt() }],
      report: { method: 'simulate', device: 'cpu', input: '', settings: {}, cost: [], seconds: 0, warnings: [] },
      derivation: 'Drawn from ellipsoids.',
      origin: { attributes, simulated: true },
    },
    { ...options, label: { description: 'CT', number: 1 } },
  )
  return Object.fromEntries([...series[0].instances()].map(({ bytes }, index) => [`ct/${index + 1}.dcm`, bytes]))
}

/** The example of timed events: scan.json, the table, a normalisation whose header describes the scanner, and a CT. */
export function chestExampleFiles(options: ExportOptions, seed?: number): NamedFiles {
  const { scanner, acquisition, timeOfFlight } = CHEST
  const { rows, efficiency } = simulateEvents({ ...CHEST, seed })
  const shape = [rows.length / EVENT_COLUMNS.length, EVENT_COLUMNS.length]
  return {
    'events.npy': joined([...npyHeader(shape, '<i2'), bytesOf(rows)]),
    ...sinogramFiles(
      'normalisation',
      scanner,
      efficiency.map((value) => 1 / value),
    ),
    ...ctFiles(options),
    'scan.json': scanFileOf(acquisition, {
      name: `${CHEST_EXAMPLE.title} (simulated)`,
      events: { data: 'events.npy', scanner: 'normalisation.hs', columns: EVENT_COLUMNS },
      timeOfFlight,
      normalisation: 'normalisation.hs',
      ct: 'ct',
      isocentre: [0, 0, 0],
      scatter: 'estimate',
    }),
  }
}
