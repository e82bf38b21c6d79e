import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { extremes } from '../../../core/base/numbers'
import { simulatePet } from '../../../core/data/phantoms/pet/simulate'
import { simulatedScanFiles } from '../../../core/formats/pet/write-scan'
import { decodeNifti } from '../../../core/formats/volume-in/nifti'
import { openPet } from '../../../electron/engine/open-pet'
import { describePet } from '../../../electron/workers/tasks/describe-pet'
import { sinoptic } from '../../support/command-line'
import { folderWith, meanNear, PHANTOM, reconstructed } from '../../support/pet'
import { scratchFolder } from '../../support/scratch'
import { readDicom, validatorErrors, written } from '../../support/written-results'

test('a simulated scan becomes a valid PET series, from which SUV is the same as asked for directly', () => {
  const folder = scratchFolder()
  const run = (line) => {
    const { status, stderr, stdout } = sinoptic(folder, ...line.split(' '))
    expect(status, stderr).toBe(0)
    return stdout
  }
  run('simulate pet-body --out scan')
  expect(JSON.parse(run('inspect scan --json'))).toMatchObject({
    modality: 'PET',
    geometry: { views: 128 },
    warnings: [],
  })
  run('reconstruct scan --method osem --voxel 8 --set iterations=2 --out series')
  const files = readdirSync(join(folder, 'series/image')).map((name) => join(folder, 'series/image', name))
  expect(validatorErrors(files[0])).toEqual([])
  expect(readDicom([files[0]])[0]).toMatchObject({
    Units: 'BQML',
    DecayCorrection: 'START',
    CorrectedImage: ['NORM', 'ATTN', 'RAN', 'SCAT', 'DECY', 'DCAL'],
  })

  run('convert series/image --units suv --format nii --out converted')
  run('reconstruct phantom:pet-body --protocol series/report.json --units suv --format nii --out direct')
  const [converted, direct] = ['converted', 'direct'].map((name) =>
    meanNear(decodeNifti(readFileSync(join(folder, name, 'image.nii'))), [105, 0, 0], 25),
  )
  expect(direct).toBeCloseTo(1, 1)
  expect(converted).toBeCloseTo(direct, 3)
})

test('an image with no calibration and negative voxels is valid PET, and keeps them', async () => {
  const result = await reconstructed(simulatePet(PHANTOM))
  const values = result.map.values.map((value) => value - 0.25)
  const [first] = (await written({ ...result, maps: [{ ...result.map, values }] }, 'dicom')).files()
  expect(validatorErrors(first)).toEqual([])
  expect(extremes(readDicom([first])[0].values)[0]).toBeCloseTo(-0.25, 3)
})

test('the scan’s modality picks the method', () => {
  const folder = folderWith(simulatedScanFiles(simulatePet(PHANTOM)))
  const attempt = (input, method) => sinoptic(folder, 'reconstruct', input, '--method', method, '--out', 'out')
  expect(attempt('prompts.hs', 'fbp')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no method "fbp" for PET.*osem/),
  })
  expect(attempt('phantom:water-bone', 'osem')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/raw PET data/),
  })
  expect(attempt('missing.hs', 'osem')).toMatchObject({ status: 1, stderr: expect.stringMatching(/no file/) })
})

test('the app is offered PET methods only, and told why one cannot run', async () => {
  const folder = folderWith(simulatedScanFiles(simulatePet(PHANTOM)))
  const { modality, methods, warnings, grid } = describePet(await openPet(join(folder, 'prompts.hs')))
  expect([modality, grid.size[2]]).toEqual(['PET', 11])
  expect(methods.map(({ name }) => name)).not.toContain('fbp')
  expect(methods.filter(({ refusal }) => refusal).map(({ name }) => name)).toEqual(['attenuation'])
  expect(warnings.join()).toMatch(/no correction for attenuation, detector efficiency, randoms or scatter/)
})
