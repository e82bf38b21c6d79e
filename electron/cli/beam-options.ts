import { InvalidArgumentError, Option, type Command } from 'commander'
import type { Beam, Filter } from '../../core/physics/beam'
import { oneOf, parseNumber, repeated } from './option-values'

/** The keys of a beam, but for the tables, which are still the names of files. */
export interface BeamOptions extends Pick<Beam, 'anode' | 'anodeAngle' | 'detector' | 'window' | 'scintillator'> {
  readonly preset?: string
  readonly kvp?: number
  readonly filter?: readonly Filter[]
  readonly spectrum?: string
  readonly response?: string
  readonly bowtie?: readonly [material: string, file: string]
}

function afterMaterial(text: string, example: string): [string, string] {
  const [, material, rest] = /^([^:]+):(.+)$/.exec(text) ?? []
  if (!material) throw new InvalidArgumentError(`Write it like ${example}.`)
  return [material.trim(), rest]
}

function parseLayer(text: string): Filter {
  const [material, mm] = afterMaterial(text, 'Al:2.5, with the thickness in mm')
  return { material, mm: parseNumber(mm.replace(/mm\s*$/i, '')) }
}

function parseWindow(text: string): [number, number] {
  const bounds = text.split(/[,:-]/)
  if (bounds.length !== 2) throw new InvalidArgumentError('Write it like 30,50.')
  return [parseNumber(bounds[0]), parseNumber(bounds[1])]
}

const parseAnode = oneOf(['W', 'Mo', 'Rh'], { tungsten: 'W', molybdenum: 'Mo', rhodium: 'Rh' })
const parseDetector = oneOf(['energy-integrating', 'photon-counting'], {
  integrating: 'energy-integrating',
  counting: 'photon-counting',
})

export function addBeamOptions(command: Command): Command {
  const imported = new Option('--spectrum <file>', 'instead of the tube: a table of keV and photons')
  return command
    .option('--preset <name>', 'start from a saved or built-in beam')
    .option('--kvp <kv>', 'tube voltage, 20 to 300', parseNumber)
    .option('--anode <metal>', 'W, Mo or Rh (default: W)', parseAnode)
    .option('--anode-angle <degrees>', 'the angle of the anode (default: 12)', parseNumber)
    .addOption(imported.conflicts(['kvp', 'anode', 'anodeAngle']))
    .option('--filter <material:mm>', 'a filter, such as Al:2.5; repeat it for more', repeated(parseLayer))
    .option('--bowtie <material:file>', 'a table of fan angle and mm', (text) => afterMaterial(text, 'Al:bowtie.csv'))
    .option('--detector <kind>', 'energy-integrating (default) or photon-counting', parseDetector)
    .option('--window <low,high>', 'the keV that a photon-counting detector counts', parseWindow)
    .option('--scintillator <material:mm>', "the detector's absorbing layer, such as CsI:0.6", parseLayer)
    .addOption(new Option('--response <file>', 'a table of keV and signal for each photon').conflicts('scintillator'))
}
