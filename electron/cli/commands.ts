import type { Command } from 'commander'
import { addConvert } from './convert'
import { addDecompose } from './decompose'
import { addDoctor } from './doctor'
import { addInspect } from './inspect'
import { addMeasure } from './measure'
import { addMerge } from './merge'
import { addMethods } from './methods'
import { addPacs } from './pacs'
import { addQa } from './qa'
import { addReceive } from './receive'
import { addReceived } from './received'
import { addReconstruct } from './reconstruct'
import { addReformat } from './reformat'
import { addSend } from './send'
import { addServe } from './serve'
import { addSimulate } from './simulate'
import { addSpectrum } from './spectrum'

/** Each command imports its heavy parts only when it runs, so that the others start quickly. */
export const COMMANDS: ((program: Command) => void)[] = [
  addInspect,
  addReconstruct,
  addMerge,
  addDecompose,
  addConvert,
  addQa,
  addReformat,
  addMeasure,
  addSend,
  addPacs,
  addReceive,
  addReceived,
  addSpectrum,
  addSimulate,
  addMethods,
  addDoctor,
  addServe,
]
