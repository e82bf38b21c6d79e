import { availableParallelism, cpus } from 'node:os'
import '../../core/device/disposal'
import { clinical } from './clinical'
import { dicomImport } from './dicom-import'
import { FDK, helical } from './fdk'
import { gpu } from './gpu'
import { hardening } from './hardening'
import { iterations } from './iterations'
import { optimizers } from './optimizers'
import { pastHeap } from './past-heap'
import { pet, petMemory } from './pet'
import { preview } from './preview'
import { projectors, scaling } from './projectors'
import { quality } from './quality'
import { receivingKills, receivingLoad, receivingRate } from './receiving'
import { routes } from './routes'
import { scatter } from './scatter'
import { scatterAccuracy } from './scatter-accuracy'
import { scroll } from './scroll'
import { clinicalScan, largeVolume } from './size'
import { taskPreviews } from './task-previews'
import { printTargets, type Target } from './target'
import { listMode, manyEvents, timeBins } from './time-of-flight'

/** The sections that give rows of the table in docs/performance.md. `targets` stands for all of them. */
const TARGETS = {
  ...FDK,
  helical,
  projectors,
  pet,
  'time-bins': timeBins,
  'list-mode': listMode,
  scatter,
  scaling,
  iterations,
  preview,
}

/** These take minutes and gigabytes of the disk, so they run only when named. */
const LARGE = {
  clinical,
  'task-previews': taskPreviews,
  'large-volume': largeVolume,
  'clinical-scan': clinicalScan,
  'past-heap': pastHeap,
  'many-events': manyEvents,
}

const SECTIONS = {
  ...TARGETS,
  gpu,
  ...LARGE,
  quality,
  hardening,
  routes,
  optimizers,
  dicom: dicomImport,
  receiving: receivingRate,
  'receiving-load': receivingLoad,
  'receiving-kills': receivingKills,
  'pet-memory': petMemory,
  'scatter-accuracy': scatterAccuracy,
  scroll,
}

const GROUPS = { targets: TARGETS, fdk: FDK }

async function main() {
  // It shrinks `clinical`, `task-previews` and `quality`, to show that they run.
  const small = process.argv.includes('--small')
  const wanted = process.argv
    .slice(2)
    .filter((name) => name !== '--small')
    .flatMap((name) => Object.keys(GROUPS[name] ?? { [name]: true }))
  const unknown = wanted.find((name) => !(name in SECTIONS))
  if (unknown)
    throw new Error(
      `There is no section "${unknown}". The sections are targets, fdk, ${Object.keys(SECTIONS).join(', ')}.`,
    )
  const targets: Target[] = []
  for (const [name, section] of Object.entries(SECTIONS))
    if (wanted.length === 0 ? !(name in LARGE) : wanted.includes(name)) targets.push(...((await section(small)) ?? []))
  if (targets.length > 0) printTargets(`Targets, on ${availableParallelism()} cores of ${cpus()[0].model}`, targets)
}

main().catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
