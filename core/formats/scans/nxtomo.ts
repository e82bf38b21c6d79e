import { InputError } from '../../base/errors'
import { range } from '../../base/numbers'
import { findVariable, millimetresOf, type Variable } from '../arrays/variables'
import { inDegrees } from './angle-list'
import type { Reading } from './assemble'
import { rotationFor, stackFor } from './beamline-nexus'
import { kindOf } from './levels'
import { checkedAgainstViews } from './sense'
import { checkAngleCount, meanFrame, viewsOf } from './views'

/** Frames with any other key are invalid, or were taken only for alignment. */
const KEY = { view: 0, flat: 1, dark: 2 }

const KEYS_IN_ENTRY = /^(.*?)(instrument\/[^/]+|data)\/image_key$/i
const KEV = new Map(Object.entries({ ev: 1e-3, kev: 1, mev: 1000 }))

/** A source so far away that it magnifies by less than this gives a parallel beam. */
const PARALLEL = 1.005

type Part = (...paths: string[]) => Variable | undefined

function geometryOf(part: Part, detector: string): Reading['geometry'] {
  const length = (...paths: string[]) => Math.abs(millimetresOf(part(...paths)) ?? 0)
  const pitches = (group: string) => {
    const across = length(`${group}/x_pixel_size`)
    return across > 0 ? ([across, length(`${group}/y_pixel_size`) || across] as const) : undefined
  }
  const sourceToAxis = length('instrument/source/distance')
  const sourceToDetector = sourceToAxis + length(`${detector}/distance`)
  return sourceToAxis > 0 && sourceToDetector > PARALLEL * sourceToAxis
    ? { type: 'cone', sourceToAxis, sourceToDetector, pixelSize: pitches(detector) }
    : { type: 'parallel', pixelSize: pitches('sample') ?? pitches(detector) }
}

/** NeXus's layout for tomography: all frames in one stack, with a key that says what each is. */
export async function readNxTomo(variables: readonly Variable[], name: string): Promise<Reading | undefined> {
  const marked = variables.flatMap(({ path }) => [KEYS_IN_ENTRY.exec(path)?.slice(1)]).filter((found) => !!found)
  if (marked.length === 0) return undefined
  // A beamline's own groups may hold keys too, beside the entry that follows the definition.
  const keyed = [...new Set(marked.map(([entry]) => entry))]
  const defined = keyed.filter((entry) => /nxtomo/i.test(findVariable(variables, `${entry}definition`)?.text() ?? ''))
  const entries = defined.length > 0 ? defined : keyed
  const [entry] = entries
  const groups = marked.filter(([own, group]) => own === entry && group !== 'data').map(([, group]) => group)
  const hasFrames = (group: string) => (findVariable(variables, `${entry}${group}/data`)?.shape.length ?? 0) > 1
  const detector = groups.find(hasFrames) ?? groups.at(0) ?? 'instrument/detector'
  const part: Part = (...paths) => paths.map((path) => findVariable(variables, entry + path)).find(Boolean)
  const warnings = entries.length > 1 ? [`${name} holds ${entries.length} scans. The first, ${entry}, was opened.`] : []

  const inEntry = variables.filter(({ path }) => path.startsWith(entry))
  const keys = part(`${detector}/image_key_control`, `${detector}/image_key`, 'data/image_key')!.numbers()
  const withKey = (key: number) => range(keys.length).filter((frame) => keys[frame] === key)
  const taken = withKey(KEY.view)
  const data = part(`${detector}/data`, 'data/data') ?? stackFor(inEntry, keys.length)
  const named = part('sample/rotation_angle', 'data/rotation_angle')
  const turns = named ?? rotationFor(inEntry, [keys.length, taken.length])
  if (!turns) {
    throw new InputError(
      `${name} has no "sample/rotation_angle" in ${entry}, nor a rotation that was logged for each frame. ` +
        'If the angles are in another file, copy that too.',
    )
  }
  if (!named) warnings.push(`${name} has no "sample/rotation_angle", so "${turns.path}" was taken as the angles.`)
  if (!data) {
    throw new InputError(
      `${name} has no "${detector}/data". If its frames are in another file, put that file in the same folder.`,
    )
  }
  const stack = await data.array()
  const frames = await viewsOf(stack)
  if (keys.length !== frames.count)
    throw new InputError(`${name} has ${keys.length} image keys, but ${frames.count} frames.`)
  if (taken.length === 0) throw new InputError(`${name} holds no projections, only flats, darks or invalid frames.`)
  const views = { ...frames, count: taken.length, view: (index: number) => frames.view(taken[index]) }
  const listed = turns.numbers()
  const angles = listed.length === keys.length ? taken.map((frame) => listed[frame]) : listed
  checkAngleCount(angles, views, 'Its "rotation_angle"')
  const meanOf = async (chosen: number[]) => {
    const shape = [chosen.length, frames.rows, frames.columns]
    return chosen.length > 0 ? meanFrame({ name, shape, entry: (at) => frames.view(chosen[at]) }, views) : undefined
  }
  const [flat, dark] = [await meanOf(withKey(KEY.flat)), await meanOf(withKey(KEY.dark))]

  const geometry = geometryOf(part, detector)
  const energy = part('instrument/beam/incident_energy', 'beam/incident_energy', 'instrument/monochromator/energy')
  const keV = (energy?.numbers()[0] ?? 0) * (KEV.get(energy?.units?.trim().toLowerCase() ?? '') ?? 0)
  const channel = {
    ...views,
    kind: flat ? 'counts' : await kindOf(views),
    angles: inDegrees(angles, turns.units, name, warnings),
    ...{ flat, dark, electronicNoise: 0 },
    // Without a pixel size, values are per pixel and have no place on the Hounsfield scale.
    beam: geometry.pixelSize && keV >= 5 && keV <= 500 ? { spectrum: [[keV, 1] as const] } : undefined,
  } as const
  const reading = { geometry, channels: [channel], warnings }
  if (geometry.type === 'cone') return checkedAgainstViews(reading, { about: 'angles' }, name)
  warnings.push(`${name} does not settle the sense of rotation, so the image may be mirrored.`)
  return reading
}
