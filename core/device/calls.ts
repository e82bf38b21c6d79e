import type { HelixPlan } from '../geometry/helix-plan'
import type { EventPlan } from '../geometry/pet/event-plan'
import type { LinePlan } from '../geometry/pet/line-plan'
import type { ProjectionPlan } from '../geometry/projection-plan'
import type { ArrayId, Backend, Bindings, Reduction } from './backend'
import type { Program } from './formula/program'

export type FormulaCall = { readonly program: Program; readonly bindings: Bindings } & (
  | { readonly kind: 'evaluate'; readonly targets: readonly ArrayId[] }
  | { readonly kind: 'reduce'; readonly reduction: Reduction }
)

export type ProjectorCall = { readonly volume: ArrayId; readonly rays: ArrayId } & (
  | { readonly kind: 'forward' | 'back'; readonly plan: ProjectionPlan }
  | { readonly kind: 'backFiltered'; readonly plan: ProjectionPlan; readonly rowWidth: number }
  | { readonly kind: 'backHelical'; readonly plan: HelixPlan }
  | { readonly kind: 'forwardLines' | 'backLines'; readonly plan: LinePlan }
  | { readonly kind: 'forwardEvents' | 'backEvents'; readonly plan: EventPlan }
)

/** A piece of a back end's work as data, for what stands between a job and its back end. */
export type Call =
  FormulaCall | ProjectorCall | { readonly kind: 'filterColumns'; readonly rays: ArrayId; readonly taps: Float32Array }

/** A back end's methods that compute, each of which hands its call to `take`. */
export function callsTo(take: (call: Call) => Promise<number[]> | void): Pick<Backend, Call['kind']> {
  const tell = (call: Call) => void take(call)
  return {
    evaluate: (program, bindings, targets) => tell({ kind: 'evaluate', program, bindings, targets }),
    reduce: async (program, bindings, reduction) => (await take({ kind: 'reduce', program, bindings, reduction }))!,
    forward: (plan, volume, rays) => tell({ kind: 'forward', plan, volume, rays }),
    back: (plan, rays, volume) => tell({ kind: 'back', plan, volume, rays }),
    backFiltered: (plan, rays, volume, rowWidth) => tell({ kind: 'backFiltered', plan, volume, rays, rowWidth }),
    backHelical: (plan, rays, volume) => tell({ kind: 'backHelical', plan, volume, rays }),
    forwardLines: (plan, volume, rays) => tell({ kind: 'forwardLines', plan, volume, rays }),
    backLines: (plan, rays, volume) => tell({ kind: 'backLines', plan, volume, rays }),
    forwardEvents: (plan, volume, rays) => tell({ kind: 'forwardEvents', plan, volume, rays }),
    backEvents: (plan, rays, volume) => tell({ kind: 'backEvents', plan, volume, rays }),
    filterColumns: (rays, taps) => tell({ kind: 'filterColumns', rays, taps: taps.slice() }),
  }
}

export function perform(backend: Backend, call: Call): Promise<number[]> | void {
  switch (call.kind) {
    case 'evaluate':
      return backend.evaluate(call.program, call.bindings, call.targets)
    case 'reduce':
      return backend.reduce(call.program, call.bindings, call.reduction)
    case 'forward':
      return backend.forward(call.plan, call.volume, call.rays)
    case 'back':
      return backend.back(call.plan, call.rays, call.volume)
    case 'backFiltered':
      return backend.backFiltered(call.plan, call.rays, call.volume, call.rowWidth)
    case 'backHelical':
      return backend.backHelical(call.plan, call.rays, call.volume)
    case 'forwardLines':
      return backend.forwardLines(call.plan, call.volume, call.rays)
    case 'backLines':
      return backend.backLines(call.plan, call.rays, call.volume)
    case 'forwardEvents':
      return backend.forwardEvents(call.plan, call.volume, call.rays)
    case 'backEvents':
      return backend.backEvents(call.plan, call.rays, call.volume)
    case 'filterColumns':
      return backend.filterColumns(call.rays, call.taps)
  }
}

export const sumsOf = ({ bindings: { sums } }: FormulaCall): ArrayId[] => (sums === undefined ? [] : [sums])

/** The arrays whose values a call takes. */
export function inputsOf(call: Call): ArrayId[] {
  if ('program' in call) return [...call.bindings.arrays, ...call.bindings.tables, ...sumsOf(call)]
  return 'volume' in call ? [call.volume, call.rays] : [call.rays]
}

/** The arrays that it changes. */
export function outputsOf(call: Call): readonly ArrayId[] {
  if ('program' in call) return call.kind === 'evaluate' ? [...call.targets, ...sumsOf(call)] : []
  return call.kind === 'filterColumns' || call.kind.startsWith('forward') ? [call.rays] : [call.volume]
}
