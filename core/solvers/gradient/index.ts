import { conjugateGradients } from './conjugate-gradients'
import { barzilaiBorwein, coordinateDescent, gradientDescent, steepestDescent } from './gradient'
import type { Optimizer } from './minimise'
import { momentum } from './momentum'
import { lbfgs, rankOne } from './quasi-newton'

/** By the names that `optimizer=` takes. */
export const OPTIMIZERS = {
  cg: conjugateGradients(),
  lbfgs,
  bb: barzilaiBorwein(),
  'rank-one': rankOne,
  ogm: momentum('optimised'),
  nesterov: momentum('fast'),
  steepest: steepestDescent,
  gradient: gradientDescent,
  coordinate: coordinateDescent,
} satisfies Record<string, Optimizer>

export type OptimizerName = keyof typeof OPTIMIZERS
