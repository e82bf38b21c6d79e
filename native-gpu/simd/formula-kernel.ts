import type { Reduction } from '../../core/device/backend'
import type { Program } from '../../core/device/formula/program'
import { doWhile, f32x4, f64x2, i32, i32x4, KernelBuilder, v128, type Code, type Local } from './assembler'
import { HEADER, PARTIAL_BYTES, slotWord } from './formula-record'
import { atMost, StepCompiler } from './formula-steps'

/** Steps in a formula, and elements in a cache line. */
const [LONG_FORMULA, LINE] = [32, 16]

/**
 * Writes each cache line of the task's part of a target as it is, which takes the line from the other cores' caches.
 * A short loop overlaps these waits. A long formula's would meet them one by one, and take half as long again.
 */
function claimLines(target: (element: Code) => Code, at: Local, first: Code, end: Code): Code {
  const touch = [v128.store(target(at.get), v128.load(target(at.get))), at.set(i32.add(at.get, i32.of(LINE)))]
  return [at.set(first), doWhile(touch, i32.less(at.get, end))]
}

/** A kernel whose task runs the program over `perTask` elements, stores its first `stored` outputs and reduces the rest. */
export function compileFormula(program: Program, stored: number, reduction: Reduction): WebAssembly.Module {
  const builder = new KernelBuilder()
  const [index, end] = [builder.integer(), builder.integer()]
  const compiler = new StepCompiler(builder, program, index)
  const perTask = compiler.word(HEADER.perTask)
  const before: Code[] = [
    index.set(i32.multiply(builder.task.get, perTask)),
    end.set(atMost(i32.add(index.get, perTask), compiler.word(HEADER.length))),
  ]
  const each: Code[] = [compiler.body()]
  const after: Code[] = []

  program.outputs.map(compiler.value).forEach((value, output) => {
    if (output < stored) {
      const target = (element: Code) => compiler.address(slotWord('target', output), element)
      if (program.nodes.length >= LONG_FORMULA) before.push(claimLines(target, builder.integer(), index.get, end.get))
      return each.push(v128.store(target(index.get), value))
    }
    const [partial, term] = [builder.vector(), builder.vector()]
    const neutral = f32x4.of(reduction === 'sum' ? 0 : -Infinity)
    const inside = i32x4.less(i32x4.of(0, 1, 2, 3), i32x4.splat(i32.subtract(end.get, index.get)))
    const pairs = f64x2.add(f64x2.fromLowFloats(term.get), f64x2.fromLowFloats(v128.highHalf(term.get)))
    const place = i32.add(
      i32.multiply(builder.task.get, i32.of(program.outputs.length - stored)),
      i32.of(output - stored),
    )
    before.push(partial.set(neutral))
    each.push(
      term.set(v128.select(value, neutral, inside)),
      partial.set(reduction === 'sum' ? f64x2.add(partial.get, pairs) : f32x4.max(partial.get, term.get)),
    )
    after.push(
      v128.store(compiler.address(HEADER.partials, i32.multiply(place, i32.of(PARTIAL_BYTES / 4))), partial.get),
    )
  })

  const { start = [], advance = [] } = compiler.coordinates ?? {}
  const loop = doWhile([each, advance, index.set(i32.add(index.get, i32.of(4)))], i32.less(index.get, end.get))
  return builder.module([compiler.prologue, before, start, loop, after])
}
