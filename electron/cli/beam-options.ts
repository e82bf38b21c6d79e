import { InvalidArgumentError, Option, type Command } from 'commander'
import type { Beam, Filter } from '../../core/physics/beam'

/** The keys of a beam, but for the tables, which are still the names of files. */
export interface BeamOptions extends Pick<Beam, 'anode' | 'anodeAngle' | 'detector' | 'window' | 'scintillator'> {
  readonly preset?: string
  readonly kvp?: number
  readonly filter?: readonly Filter[]
  readonly spectrum?: string
  readonly response?: string
  readonly bowtie?: readonly [material: string, file: string]
}

export function parseNumber(text: string): number {
  // A comma may be decimal, unless it could as well separate thousands.
  const value = text.trim() === '' || /[1-9]\d*,\d{3}$/.test(text) ? NaN : Number(text.replace(',', '.'))
  if (!Number.isFinite(value)) throw new InvalidArgumentError('Give a plain number, such as 120 or 2.5.')
  return value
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

const oneOf = (choices: Readonly<Record<string, readonly string[]>>) => (text: string) => {
  const typed = text.trim().toLowerCase()
  const choice = Object.keys(choices).find((key) => key.toLowerCase() === typed || choices[key].includes(typed))
  if (!choice) throw new InvalidArgumentError(`The choices are ${Object.keys(choices).join(', ')}.`)
  return choice
}

const parseAnode = oneOf({ W: ['tungsten'], Mo: ['molybdenum'], Rh: ['rhodium'] })
const parseDetector = oneOf({ 'energy-integrating': ['integrating'], 'photon-counting': ['counting'] })

export function addBeamOptions(command: Command): Command {
  const imported = new Option('--spectrum <file>', 'instead of the tube: a table of keV and photons')
  return command
    .option('--preset <name>', 'start from a saved or built-in beam')
    .option('--kvp <kv>', 'tube voltage, 20 to 300', parseNumber)
    .option('--anode <metal>', 'W, Mo or Rh (default: W)', parseAnode)
    .option('--anode-angle <degrees>', 'the angle of the anode (default: 12)', parseNumber)
    .addOption(imported.conflicts(['kvp', 'anode', 'anodeAngle']))
    .option('--filter <material:mm>', 'a filter, such as Al:2.5; repeat it for more', (text, earlier?: Filter[]) => [
      ...(earlier ?? []),
      parseLayer(text),
    ])
    .option('--bowtie <material:file>', 'a table of fan angle and mm', (text) => afterMaterial(text, 'Al:bowtie.csv'))
    .option('--detector <kind>', 'energy-integrating (default) or photon-counting', parseDetector)
    .option('--window <low,high>', 'the keV that a photon-counting detector counts', parseWindow)
    .option('--scintillator <material:mm>', "the detector's absorbing layer, such as CsI:0.6", parseLayer)
    .addOption(new Option('--response <file>', 'a table of keV and signal for each photon').conflicts('scintillator'))
}
