import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { finished } from '../../../core/data/progress'
import { decompose } from '../../../core/engine/decompose'
import { positionOf } from '../../../core/geometry/grid'
import { openEnergyImages } from '../../../electron/engine/open-energy-images'
import { worstError } from '../../support/arrays'
import { openDevice } from '../../support/devices'
import { COLUMNS, ctSeries, ROWS, writeDicom } from '../../support/dicom-series'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { placedMap, python, readDicom, resultOf, written } from '../../support/written-results'

describe('DICOM', () => {
  const at = sharedFolder()
  /** Water with iodine in its upper half. */
  const series = (folder: string, number: number, hu: number, changes: object) =>
    ctSeries(at(folder), [0, 2, 4], { SeriesNumber: number, SeriesInstanceUID: `1.2.3.9.${number}`, ...changes }).map(
      (file) => ({
        ...file,
        pixels: file.pixels.map((_, i) => 10 * (10 + (i < (COLUMNS * ROWS) / 2 ? hu : 0))),
      }),
    )
  beforeAll(() => {
    writeDicom([
      ...series('pair/high', 1, 110, { KVP: 140, FilterType: 'SN_DE', XRayTubeCurrent: 90 }),
      ...series('pair/low', 2, 240, { KVP: 80, XRayTubeCurrent: 400 }),
      ...series('phases/a', 7, 270, { SeriesDescription: 'A 55 keV', AcquisitionTime: '112000' }),
      ...series('phases/v', 8, 57, { SeriesDescription: 'V 70 keV', AcquisitionTime: '112045' }),
      ...series('late', 9, 30, { SeriesDescription: 'V 100 keV', AcquisitionTime: '112045' }),
      ...series('vnc', 10, 0, { SeriesDescription: 'VNC', KVP: 100 }),
      ...series('spirals/a', 11, 240, { KVP: 80, AcquisitionNumber: 1, AcquisitionTime: '112000' }),
      ...series('spirals/b', 12, 110, { KVP: 140, AcquisitionNumber: 2, AcquisitionTime: '112008' }),
      ...series('mixed', 3, 150, { KVP: 120 }),
      ...series('mono/a', 4, 270, { SeriesDescription: 'MonoE 50keV' }),
      ...series('mono/b', 5, 57, { SeriesDescription: 'MonoE 100keV' }),
      ...series('mono/c', 6, 150, { SeriesDescription: 'Conventional' }),
    ])
  })
  const energies = async (...input: Parameters<typeof openEnergyImages>) =>
    (await openEnergyImages(...input)).map(({ keV, kVp }) => keV ?? kVp)

  it('takes folders in order, and finds the pair in one', async () => {
    expect(await energies([at('pair/high'), at('pair/low')])).toEqual([140, 80])
    expect(await energies([at('pair')])).toEqual([80, 140])
    expect(await energies([at('mono')])).toEqual([50, 100])
    expect(await energies([at('pair'), at('mixed')], ['3', '2'])).toEqual([120, 80])
  })

  const decomposed = async (folders: string[], settings = {}) =>
    finished(decompose(await openEnergyImages(folders.map((name) => at(name))), { settings }, await openDevice('cpu')))

  it('pairs only the energies of one scan', async () => {
    await expect(decomposed(['phases'])).rejects.toThrow(/acquired 45 s apart/)
    await expect(decomposed(['pair/low', 'vnc'])).rejects.toThrow(/non-contrast map: it is derived/)
    expect(await energies([at('phases'), at('late')])).toEqual([70, 100])
    expect(await energies([at('pair'), at('vnc')])).toEqual([80, 140])
    expect((await decomposed(['spirals'])).report.warnings.join()).toMatch(/one after the other/)
    expect((await decomposed(['phases'], { energies: [55, 70] })).report.warnings.join()).toMatch(/45 s apart/)
  })

  it('lists the series where there are too few or too many', async () => {
    await expect(energies([at('mixed')])).rejects.toThrow(/need two CT series[^]*120 kVp/)
    await expect(energies([at('pair'), at('mixed')])).rejects.toThrow(/--series[^]*80 kVp/)
  })

  it('writes maps into the source’s study that name both series and both acquisitions', async () => {
    const result = await finished(decompose(await openEnergyImages([at('pair')]), {}, await openDevice('cpu')))
    expect(result.report.settings.tin).toEqual([0, 0.4])
    expect(result.origin?.sourceImages).toHaveLength(6)
    const [image] = readDicom((await written(result, 'dicom')).files('iodine').slice(0, 1))
    expect(image).toMatchObject({ StudyInstanceUID: '1.2.3.1', PatientID: 'P1' })
    expect(image.ImageType).toContain('MAT_SPECIFIC')
    expect(image.DerivationDescription).toMatch(/from reconstructed images/)
    expect(image.MultienergyCTAcquisitionSequence[0].CTXRayDetailsSequence.map(({ KVP }) => KVP)).toEqual([80, 140])
    expect(image.values[0]).toBeGreaterThan(3)
    expect(image.values.at(-1)).toBeCloseTo(0, 1)
  })
})

describe('image files', () => {
  const map = placedMap({ quantity: { kind: 'monoenergetic', keV: 55 } })

  it.each(['nii', 'nrrd', 'tiff', 'npy'])('reads back a result written as %s', async (format) => {
    const { folder } = await written(resultOf([map]), format)
    const path = join(folder, `image.${format === 'tiff' ? 'tif' : format}`)
    const [image] = await openEnergyImages([path])
    expect(image.values).toEqual(map.values)
    if (format === 'nii' || format === 'nrrd') {
      expect(image).toMatchObject({ keV: 55, unit: 'HU' })
      expect(worstError(positionOf(image, [4, 1, 2]), positionOf(map, [4, 1, 2]))).toBeLessThan(1e-6)
    } else expect(image.grid).toEqual({ size: [5, 4, 3], voxel: [1, 1, 1], centre: [0, 0, 0] })
    writeFileSync(path, readFileSync(path).subarray(0, 400 - (format === 'npy' ? 200 : 0)))
    await expect(openEnergyImages([path])).rejects.toThrow(path)
  })

  it('reads what NumPy and NiBabel write', async () => {
    const paths = ['a.npy', 'b.nii.gz'].map((name) => join(scratchFolder(), name))
    python(
      `import nibabel
values = np.arange(24).reshape(2, 3, 4)
np.save(paths[0], np.asfortranarray(values.astype('>i2')))
image = nibabel.Nifti1Image(values.T.astype('i2'), None)
image.set_qform([[0, 2, 0, 5], [1, 0, 0, 6], [0, 0, 3, 7], [0, 0, 0, 1]], 1)
image.to_filename(paths[1])
answer = 0`,
      paths,
    )
    const [array, nifti] = await openEnergyImages(paths)
    expect([...array.values]).toEqual([...Array(24).keys()])
    const at = nifti.values.indexOf(23)
    expect(
      worstError(positionOf(nifti, [at % 4, Math.floor(at / 4) % 3, Math.floor(at / 12)]), [-9, -9, 10]),
    ).toBeLessThan(1e-5)
  })
})
