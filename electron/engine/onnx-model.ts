import { statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, join } from 'node:path'
import type { InferenceSession } from 'onnxruntime-node'
import { InputError, messageOf } from '../../core/base/errors'
import { perAxis, type Vec3 } from '../../core/geometry/vector'
import type { DenoisingModel } from '../../core/methods/denoise/model'
import { whyNotLoaded } from '../files/native-library'
import { ROOT, SOLVER } from '../files/paths'

const WANTED = 'It must take one float32 tensor of shape [1, 1, height, width] or [1, 1, depth, height, width]'
/** A fixed block larger than this is a mistake in the file, and would exhaust the memory. */
const MAX_VOXELS = 2 ** 27
const TRIAL_LENGTH = 64

const shown = (shape: readonly (number | string)[]) => `[${shape.map((length) => length || '?').join(', ')}]`
const fixed = (length: number | string) => (typeof length === 'number' && length > 0 ? length : undefined)
/** ONNX Runtime puts paths of its own source code before what it has to say. */
const reasonIn = (error: unknown) =>
  messageOf(error)
    .trim()
    .split(/\n|\.(?:cc|h):\d+ .*?\) /)
    .at(-1)!
    .slice(0, 300)

/** The build's own copy: see scripts/build/onnx.mjs. */
function runtime() {
  // Left to itself it gives the computer an identifier, and reports each use to Microsoft.
  process.env.ORT_DISABLE_TELEMETRY = '1'
  try {
    return createRequire(SOLVER)('./onnxruntime/lib/index.cjs') as typeof import('onnxruntime-node')
  } catch (error) {
    throw new InputError(`Learned denoising cannot run on this computer. ${whyNotLoaded('ONNX Runtime', error)}`)
  }
}

/** The shape of the one input, or why the model cannot serve. */
function inputShape({ inputMetadata, outputMetadata }: InferenceSession, refuse: (fault: string) => never) {
  if (inputMetadata.length !== 1) refuse(`has ${inputMetadata.length} inputs. ${WANTED}.`)
  if (outputMetadata.length !== 1) refuse(`has ${outputMetadata.length} outputs. It must have one: the denoised image.`)
  const [input] = inputMetadata
  if (!input.isTensor || input.type !== 'float32') {
    return refuse(`takes ${input.isTensor ? input.type : 'no tensor'}. ${WANTED}.`)
  }
  const lengths = input.shape.map(fixed)
  const fits = [4, 5].includes(lengths.length) && lengths.slice(0, 2).every((length = 1) => length === 1)
  if (!fits) refuse(`takes the shape ${shown(input.shape)}. ${WANTED}.`)
  if (lengths.reduce((all: number, length = 1) => all * length, 1) > MAX_VOXELS) {
    refuse(`takes the shape ${shown(input.shape)}, which is too large. Export it with smaller or open sizes.`)
  }
  return lengths.slice(2)
}

/** A user's ONNX file, or the one that is shipped. It is tried on a small block, so that a faulty one fails at once. */
export async function openOnnxModel(path: string | undefined, threads: number): Promise<DenoisingModel> {
  const file = path ?? join(ROOT, 'assets', 'denoiser.onnx')
  const refuse = (fault: string): never => {
    throw new InputError(`The denoising model ${basename(file)} ${fault}`)
  }
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) refuse(`was not found: there is no file ${file}.`)
  const { InferenceSession, Tensor } = runtime()
  const session = await InferenceSession.create(file, { intraOpNumThreads: threads, logSeverityLevel: 4 }).catch(
    (error) => refuse(`is damaged, or is no ONNX model that can run here. Export it again. (${reasonIn(error)})`),
  )
  const lengths = inputShape(session, refuse)

  async function run(block: Float32Array, size: Vec3): Promise<Float32Array> {
    const shape = [1, 1, ...[...size].reverse().slice(-lengths.length)]
    const outputs = await session
      .run({ [session.inputNames[0]]: new Tensor('float32', block, shape) }, { logSeverityLevel: 4 })
      .catch((error) => refuse(`failed on a tile of shape ${shown(shape)}. (${reasonIn(error)})`))
    const { type, dims, data } = outputs[session.outputNames[0]]
    if (type !== 'float32' || dims?.join() !== shape.join()) {
      refuse(`gives ${type} of shape ${shown(dims ?? [])} for ${shown(shape)}. It must give float32 of the same shape.`)
    }
    if (!(data as Float32Array).every(Number.isFinite)) refuse('gives values that are not numbers. Check its unit.')
    return data as Float32Array
  }

  const fixedSize = [...[...lengths].reverse(), 1].slice(0, 3)
  const trial = perAxis((axis) => fixedSize[axis] ?? TRIAL_LENGTH)
  await run(
    new Float32Array(trial[0] * trial[1] * trial[2]).map((_, at) => 0.5 + Math.sin(at * at) / 4),
    trial,
  )
  return { fixedSize, run, [Symbol.dispose]: () => void session.release() }
}
