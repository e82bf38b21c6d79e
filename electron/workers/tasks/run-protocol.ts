import { randomUUID } from 'node:crypto'
import { basename, join } from 'node:path'
import { InputError } from '../../../core/base/errors'
import { listed, sameName } from '../../../core/base/names'
import type { Recipe } from '../../../core/data/job'
import { contradicts, type Person } from '../../../core/data/result/person'
import { bearsOnValues } from '../../../core/data/result/remarks'
import type { Result } from '../../../core/data/result/result'
import type { JobSteps } from '../../../core/engine/checkpoints/resumable'
import type { Protocol } from '../../../core/engine/protocols/offers'
import type { SavedRecipe } from '../../../core/engine/protocols/outputs'
import { TASKS } from '../../../core/engine/protocols/tasks'
import { findSeries } from '../../dicom/find-series'
import { holdsImages } from '../../dicom/kinds'
import { chosenProtocol, protocolName } from '../../engine/chosen-protocol'
import { makeEachOutput } from '../../engine/each-output'
import { JobFolder } from '../../engine/job-folder'
import { openBackend, withWarningsOf, type OpenedBackend } from '../../engine/open-backend'
import { holdsPet } from '../../engine/open-pet'
import { openReconstruction, originOf, type Reconstruction } from '../../engine/open-reconstruction'
import { ownCalibration } from '../../engine/own-calibration'
import { labelOf } from '../../engine/series-label'
import { writeResult } from '../../engine/write-result'
import { flush } from '../../files/write-durably'
import { describePatient, gatherInstances } from '../../pacs'
import { loadUserMaterials } from '../../settings/user-materials'
import type { Filing } from '../../shared/pacs-state'
import { OWN_RESULT } from '../../shared/rules'
import { filedUnder } from '../../workspace/filed-result'
import type { Parent } from '../parent'
import { jobOnImages, seriesAt } from './open-job'

const REPORT_EVERY_MS = 200

interface Order {
  readonly source: string
  /** It holds the files of one series, as they came over the network. */
  readonly received: boolean
  /** A name or a file. */
  readonly protocol: string
  /** A new folder for the DICOM files. */
  readonly into: string
  /** For checkpoints. */
  readonly work: string
  /** Above 1 where an earlier result of this source has been sent. */
  readonly version: number
  readonly filing?: Filing
}

export interface Made {
  /** The number and description of each. */
  readonly series: string[]
  readonly images: number
  readonly patient: Person
  readonly warnings: string[]
  /** Those of the warnings that may bear on the values. */
  readonly doubts: string[]
}

function onlyPatient(people: readonly Person[]): Person {
  const distinct = [...new Map(people.map((one) => [describePatient(one), one])).values()]
  if (distinct.some((a) => distinct.some((b) => a.patientId !== b.patientId || contradicts(a, b)))) {
    throw new InputError(
      `The images name more than one patient: ${listed(distinct.map(describePatient))}. Remove the series here, correct it at the scanner, and send it again.`,
    )
  }
  const [{ patientName, patientId, birthDate, sex }] = distinct
  return { patientName, patientId, birthDate, sex }
}

/** The volumes of a series, such as its phases. Raw data are one part with no name. */
async function partsOf(source: string): Promise<(string | undefined)[]> {
  if (holdsPet(source) || !(await holdsImages(source))) return [undefined]
  const { series, warnings } = await findSeries([source])
  if (series.length === 0 && warnings.length > 0) throw new InputError(warnings[0])
  const ofKind = (wanted: string) => series.filter(({ kind }) => kind === wanted)
  return (ofKind('volume').length > 0 ? ofKind('volume') : ofKind('slice')).map(({ id }) => id)
}

/** The tasks that only convert a scanner's images have no method that "reconstruct" knows. */
async function protocolFor(opened: Reconstruction, name: string): Promise<Partial<Protocol>> {
  const method = TASKS.find((task) => sameName(task.name, name))?.choices[0].method
  if ('series' in opened.input && (method === 'view' || method === 'suv')) return { method }
  return chosenProtocol(name, async () => opened, undefined)
}

function jobOf({ input, run }: Reconstruction, { size, voxel, centre, ...recipe }: Recipe) {
  // A result made from images keeps their grid.
  if ('series' in input) return jobOnImages(input.series, recipe, () => seriesAt())
  return (device: Parameters<typeof run>[1]) => run({ ...recipe, size, voxel, centre }, device)
}

/** Runs a protocol with nobody there, and writes all its series as DICOM. A sentence says why there is nothing to make. */
export async function runProtocol(order: Order, parent: Parent): Promise<Made | string> {
  const { source, protocol, into, version, filing } = order
  loadUserMaterials()
  if (order.received) onlyPatient((await gatherInstances(source)).instances)
  const parts = await partsOf(source)
  if (parts.length === 0) return 'It holds no slices, but a localizer, a report or pictures.'
  const study = { seed: randomUUID(), moment: Date.now() }
  const [warnings, expected] = [new Set<string>(), new Set<string>()]
  let backend: OpenedBackend | undefined
  let [count, next]: [number, number?] = [0]

  async function finish(steps: JobSteps): Promise<Result> {
    for (let due = 0; ;) {
      const step = await steps.next()
      if (step.done) return step.value
      if (performance.now() < due) continue
      await parent.send({ type: 'progress', progress: { done: step.value.done, total: step.value.total, cost: [] } })
      due = performance.now() + REPORT_EVERY_MS
    }
  }

  async function keep({ name }: { name: string }, made: Result): Promise<void> {
    const result = { ...(filing ? filedUnder(made, filing) : made), study }
    const label = labelOf(result, version > 1 ? `${name} (version ${version})` : name, { seriesNumber: next })
    next = label.number! + result.maps.length
    const added = await writeResult(result, join(into, String(++count)), 'dicom', { label })
    for (const warning of [...result.report.warnings, ...added]) warnings.add(warning)
  }

  for (const part of parts) {
    using opened = await openReconstruction(source, part)
    if (originOf(opened)?.attributes.Manufacturer === 'Sinoptic') return OWN_RESULT
    const { outputs, ...chosen } = await protocolFor(opened, protocol)
    const calibration = ownCalibration(opened, protocol)
    if (calibration.beams) expected.add(calibration.warnings[0])
    if ('caveat' in chosen && chosen.caveat) warnings.add(String(chosen.caveat))
    const single = { name: protocolName(protocol) ?? basename(protocol), recipe: chosen as SavedRecipe }
    await makeEachOutput(outputs ?? [single], opened, {
      finish,
      keep,
      async make({ recipe: { method, settings, size, voxel, centre, units } }, use) {
        const recipe = { method, settings, size, voxel, centre, units, beams: calibration.beams }
        const job = await jobOf(opened, recipe)
        if (typeof job !== 'function') return use(job)
        backend ??= await openBackend('auto', parent.openGpu)
        using folder = new JobFolder(order.work)
        await use(withWarningsOf(calibration, withWarningsOf(backend, await finish(folder.run(backend, recipe, job)))))
        folder.remove()
      },
    })
  }
  const { instances } = await gatherInstances(into)
  for (const { path } of instances) flush(path)
  return {
    series: [...new Set(instances.flatMap(({ series }) => series ?? []))],
    images: instances.length,
    patient: onlyPatient(instances),
    warnings: [...warnings],
    doubts: [...warnings].filter((warning) => bearsOnValues(warning) && !expected.has(warning)),
  }
}
