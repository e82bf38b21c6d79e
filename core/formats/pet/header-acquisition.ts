import { merged, nuclideCalled, type Acquisition } from '../../data/pet/acquisition'
import { PATIENT_POSITIONS } from '../../geometry/patient-position'
import { parseDate, parseTime } from '../moments'
import { appliedIn } from './applied-corrections'
import type { Header } from './interfile'
import { modelOf } from './scanner-models'

const POSTURES: Partial<Record<string, string>> = { prone: 'P', right: 'DR', left: 'DL' }

function positionOf(header: Header): Acquisition['position'] {
  const entry = header.word('patient orientation')
  const spelled = (entry === 'feetin' ? 'FF' : 'HF') + (POSTURES[header.word('patient rotation')] ?? 'S')
  return [entry.toUpperCase(), spelled].flatMap((code) => PATIENT_POSITIONS.filter((known) => known === code))[0]
}

function momentOf(header: Header, event: string): number | undefined {
  const day = parseDate(header.textStartingWith(`${event} date`)?.replaceAll(':', '') ?? '')
  const time = parseTime(header.textStartingWith(`${event} time`) ?? '')
  return day === undefined || time === undefined ? undefined : day + time
}

/** Figures that no PET scanner can have are taken as not given. */
function energiesOf(header: Header): Pick<Acquisition, 'energyWindow' | 'energyResolution'> {
  const [low = NaN, high = NaN] = ['lower', 'upper'].map((end) =>
    header.positive(...['[1]', '(keV)[1]', '', '(keV)'].map((ending) => `energy window ${end} level${ending}`)),
  )
  const reference = header.positive('reference energy (in keV)') ?? 511
  const resolution = (header.positive('energy resolution') ?? NaN) * Math.sqrt(reference / 511)
  return {
    energyWindow: low < 511 && high > 511 ? [low, high] : undefined,
    energyResolution: resolution < 1 ? resolution : modelOf(header)?.energyResolution,
  }
}

export function acquisitionOf(header: Header): Acquisition {
  const framed = (key: string) => [key, `${key}[1]`]
  const nuclide = header.text(...framed('radionuclide name'), ...framed('isotope name'))
  const becquerels = header.positive('tracer activity at time of injection (Bq)')
  return merged(nuclideCalled(nuclide), energiesOf(header), {
    halfLife: header.positive(...framed('radionuclide halflife (sec)'), 'isotope gamma halflife (sec)'),
    branching: header.positive(...framed('radionuclide branching factor'), 'isotope branching factor'),
    duration: header.positive(...framed('image duration (sec)')),
    frameStart: header.positive(...framed('image relative start time (sec)')),
    scanStart: momentOf(header, 'study'),
    injection: momentOf(header, 'tracer injection'),
    dose: becquerels && becquerels / 1e6,
    weight: header.positive('patient weight (kg)'),
    position: positionOf(header),
    applied: appliedIn(header),
    patientId: header.text('patient ID'),
    patientName: header.text('patient name'),
    bedPosition: header.number('start horizontal bed position (mm)'),
  })
}
