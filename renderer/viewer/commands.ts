import { clamp } from '../../core/base/numbers'
import { VIEW_ENERGIES } from '../../core/data/result/energies'
import { PATIENT_PLANES, PLANE_NAMES, planeFacing } from '../../core/data/review/planes'
import type { IconName } from '../ui/icons'
import { presetsFor } from './contrast'
import { ANY_ENERGY, basisOf } from './layers'
import { KIND_NAMES } from './measure/wording'
import type { Review, Tool } from './review'
import { BASIC_TOOLS } from './use-gestures'
import { unclipped, type Layout } from './views-store'

/** One thing that a key does. Those with an icon are buttons of the toolbar too. */
export interface Command {
  /** As printed on the keyboard. */
  readonly key: string
  readonly label: string
  readonly icon?: IconName
  readonly pressed?: boolean
  run(): unknown
}

export const PLANE_TITLES = { axial: 'Axial', coronal: 'Coronal', sagittal: 'Sagittal' } as const

export const SLAB_TITLES = { max: 'MIP', mean: 'Average', min: 'MinIP' } as const

const TOOL_TITLES = { ...BASIC_TOOLS, crosshair: 'Crosshairs', ...KIND_NAMES }

const after = <Item>(items: readonly Item[], item: Item) => items[(items.indexOf(item) + 1) % items.length]

function toolCommands({ tool, planes, measurements }: Review) {
  const pick = (keys: Partial<Record<Tool, string>>) =>
    (Object.keys(keys) as Tool[])
      .filter((name) => !planes.flat.value || (name !== 'crosshair' && name !== 'sphere'))
      .map((name) => ({
        ...{ key: keys[name]!, label: TOOL_TITLES[name], icon: name, pressed: tool.value === name },
        run: () => ((tool.value = name), measurements.abandon()),
      }))
  return {
    Tools: pick({ contrast: 'W', pan: 'P', zoom: 'Z', crosshair: 'X' }),
    Measure: [
      ...pick({ distance: 'D', angle: 'G', ellipse: 'E', sphere: 'O', profile: 'L' }),
      ...pick({ arrow: 'Shift+A', text: 'Shift+T' }),
      { key: 'Ctrl+Z', label: 'Undo', icon: 'undo' as const, run: measurements.undo },
      { key: 'Ctrl+Y', label: 'Redo', icon: 'redo' as const, run: measurements.redo },
      { key: 'Ctrl+Shift+Z', label: 'Redo', run: measurements.redo },
    ],
  }
}

function layoutCommands({ view, planes, shown, panes }: Review): Command[] {
  if (planes.flat.value) return []
  const layout = (name: Layout, key: string, icon: IconName, label: string) => ({
    ...{
      key,
      icon,
      label,
      pressed:
        name ===
        (panes.value[0] !== 'volume' && panes.value.length === 1 && planes.layout.value !== 'pet'
          ? 'one'
          : planes.layout.value),
    },
    run() {
      view.layout = name
      // Side by side there is room for one plane only.
      if (shown.comparison.value === 'side' && (name === 'three' || name === 'four')) view.comparison = 'wipe'
    },
  })
  return [
    ...(shown.own.value.kind === 'activity' ? [layout('pet', 'Shift+P', 'fusion', 'PET, CT, fusion and MIP')] : []),
    layout('one', 'U', 'oneView', 'One plane'),
    layout('three', 'T', 'threeViews', 'Three planes'),
    layout('four', 'Q', 'fourViews', 'Three planes and 3-D'),
    layout('volume', 'V', 'cube', '3-D'),
    ...PLANE_NAMES.map((name) => ({
      key: name[0].toUpperCase(),
      label: `${PLANE_TITLES[name]} in the large view`,
      run: () => planes.showPlane(name),
    })),
  ]
}

function planeCommands({ view, planes, cine }: Review): Command[] {
  const reset: Command = {
    ...{ key: 'R', icon: 'fit', label: 'Reset the planes, zoom and clipping' },
    run() {
      Object.assign(view, { planes: undefined, focus: undefined, cameras: {} })
      Object.assign(view.volume, { plane: PATIENT_PLANES.coronal, clip: unclipped() })
    },
  }
  if (planes.flat.value) return [reset]
  const follows = (frame = planes.planes.value) => planes.placement.value.axes.every((axis) => planeFacing(frame, axis))
  const toStored: Command = {
    ...{ key: 'Y', icon: 'tilted', label: 'Follow the scanner’s tilted slices', pressed: follows() },
    run: () => Object.assign(view, { untilted: follows(), planes: follows() ? undefined : planes.stored.value }),
  }
  const thicken = (steps: number) => () => {
    const list = planes.thicknesses.value
    view.thickness = list[clamp(list.indexOf(planes.thickness.value) + steps, 0, list.length - 1)]
    view.slabMode ??= 'max'
  }
  return [
    reset,
    ...(follows(PATIENT_PLANES) ? [] : [toStored]),
    { key: 'J', label: 'Cine', run: () => (cine.playing.value = !cine.playing.value) },
    { key: 'H', label: 'Hide or show the crosshairs', run: () => (view.crosshairs = !view.crosshairs) },
    {
      ...{ key: 'M', label: 'MIP, average, MinIP, thin slice' },
      run: () => (view.slabMode = after([undefined, 'max', 'mean', 'min'] as const, view.slabMode)),
    },
    { key: '[', label: 'Thinner slab', run: thicken(-1) },
    { key: ']', label: 'Thicker slab', run: thicken(1) },
  ]
}

function pictureCommands({ job, view, shown }: Review): Command[] {
  const { base, rivals, comparison, subtracts } = shown
  const presets = Object.entries(base.value.kind === 'difference' ? {} : presetsFor(base.value.unit))
  const shift = (keV: number) => () => {
    view.keV = clamp(view.keV + keV, VIEW_ENERGIES[0], VIEW_ENERGIES[VIEW_ENERGIES.length - 1])
    view.map = ANY_ENERGY
  }
  const energies = [
    { key: ',', label: '5 keV lower', run: shift(-5) },
    { key: '.', label: '5 keV higher', run: shift(5) },
  ]
  const times = [
    { key: 'N', label: 'Next in time', run: () => shown.time.step(1) },
    { key: 'Shift+N', label: 'Back in time', run: () => shown.time.step(-1) },
  ]
  function compare() {
    const ways = [undefined, 'side', 'wipe', ...(subtracts.value ? ['difference' as const] : [])] as const
    const next = after(ways, comparison.value)
    Object.assign(
      view,
      next ? { comparison: next, against: (shown.rival.value ?? rivals.value[0]).id } : { against: '' },
    )
  }
  return [
    { key: 'I', icon: 'invert', label: 'Invert', pressed: view.inverted, run: () => (view.inverted = !view.inverted) },
    { key: '0', label: 'The first window', run: () => shown.setContrast() },
    ...presets.map(([label, preset], place) => ({ key: `${place + 1}`, label, run: () => shown.setContrast(preset) })),
    ...(basisOf(job.value).length > 0 ? energies : []),
    ...(shown.time.frames.value.length > 1 ? times : []),
    ...(rivals.value.length > 0 ? [{ key: 'B', label: 'Side by side, wipe, difference, off', run: compare }] : []),
  ]
}

/** What can be done with the result on show, by heading. */
export const commandsOf = (review: Review): Record<string, Command[]> => ({
  ...toolCommands(review),
  Views: layoutCommands(review),
  Planes: planeCommands(review),
  Picture: pictureCommands(review),
})
