import { execFileSync } from 'node:child_process'
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { joined } from '../../../core/formats/bytes'
import { encodeTiff } from '../../../core/formats/volume-out/tiff'
import { scratchFolder } from '../../support/scratch'
import { OBLIQUE, placedMap, python, resultOf, written } from '../../support/written-results'

const FRAMES = [
  OBLIQUE,
  [OBLIQUE[1], OBLIQUE[0], OBLIQUE[2]],
  [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  [
    [-1, 0, 0],
    [0, 1, 0],
    [0, 0, -1],
  ],
  [
    [0, 1, 0],
    [0, 0, -1],
    [1, 0, 0],
  ],
]

/** How far each voxel's value is from the one that its position, by sform and by qform, should have. */
const misplacement = (paths) =>
  python(
    `import nibabel
def error(image, affine):
    points = nibabel.affines.apply_affine(affine, np.moveaxis(np.indices(image.shape), 0, -1)) * [-1, -1, 1]
    return np.abs(points @ [1, 10, 100] - image.get_fdata()).max()
answer = [error(i, form(coded=True)[0]) for i in map(nibabel.load, paths) for form in (i.get_sform, i.get_qform)]`,
    paths,
  )

test('NIfTI places every voxel, in right- and left-handed frames', async () => {
  const maps = FRAMES.map((axes, i) => placedMap({ name: `frame-${i}`, axes }))
  const { folder } = await written(resultOf(maps), 'nii')
  const errors = misplacement(maps.map(({ name }) => join(folder, `${name}.nii`)))
  expect(errors).toHaveLength(2 * maps.length)
  expect(Math.max(...errors)).toBeLessThan(0.01)
})

test('NRRD places every voxel', async () => {
  const { folder } = await written(resultOf(), 'nrrd')
  const twin = join(folder, 'twin.nii')
  execFileSync('plastimatch', ['convert', '--input', join(folder, 'image.nrrd'), '--output-img', twin])
  expect(Math.max(...misplacement([twin]))).toBeLessThan(0.01)
})

test('NPY is float32, indexed z, y, x, even from a view into a larger array', async () => {
  const values = Float32Array.of(9, ...placedMap().values, 9).subarray(1, -1)
  const { folder } = await written(resultOf([placedMap({ values })]), 'npy')
  const read = python('a = np.load(paths[0]); answer = [a.shape, str(a.dtype), a.ravel()]', [join(folder, 'image.npy')])
  expect(read).toEqual([[3, 4, 5], 'float32', [...values]])
})

test('TIFF and BigTIFF hold the pages and the pixel size', async () => {
  const map = placedMap()
  const { folder } = await written(resultOf([map]), 'tiff')
  const big = join(scratchFolder(), 'big.tif')
  writeFileSync(big, joined(encodeTiff(map, true)))
  const files = python(
    `import tifffile
def read(t):
    pages = np.stack([page.asarray() for page in t.pages])
    sizes = [10 * b / a for a, b in (t.pages[0].tags[k].value for k in ('XResolution', 'YResolution'))]
    return [t.is_bigtiff, pages.shape, pages.ravel(), np.round(sizes + [10 * t.imagej_metadata['spacing']], 6)]
answer = [read(tifffile.TiffFile(path)) for path in paths]`,
    [join(folder, 'image.tif'), big],
  )
  expect(files).toEqual([false, true].map((isBig) => [isBig, [3, 4, 5], [...map.values], map.grid.voxel]))
})

test('the preview hangs a patient as a radiologist does, however the voxels are stored', async () => {
  // A bright corner at the patient's left, front and head, in a cube of 48 mm.
  const corner = ([x, y, z]) => Number(x > -4 && y < 4 && z > -4)
  const grid = { size: [24, 12, 48], voxel: [2, 4, 1], centre: [0, 0, 0] }
  const results = await Promise.all(
    FRAMES.slice(2).map((axes) => written(resultOf([placedMap({ grid, axes }, corner)]), 'npy')),
  )
  const quarters = python(
    `from PIL import Image
def read(path):
    Image.open(path).verify()
    a = np.array(Image.open(path)); side = len(a)
    return [a[[side // 8, -side // 8]][:, [left + side // 8, left + side * 7 // 8]].ravel() for left in (0, (a.shape[1] - side) // 2, a.shape[1] - side)]
answer = [read(path) for path in paths]`,
    results.map(({ folder }) => join(folder, 'preview.png')),
  )
  const [topRight, topLeft] = [
    [0, 255, 0, 0],
    [255, 0, 0, 0],
  ]
  expect(quarters).toEqual(results.map(() => [topRight, topRight, topLeft]))
})

test('the report names each map, whose file stays inside the folder, and not the patient', async () => {
  const names = ['../Iodine', 'iodine', 'CON', 'Knochen/größer: 2', 'report.json', '...']
  const origin = { attributes: { PatientName: 'Doe^Jane' } }
  const result = resultOf(
    names.map((name) => placedMap({ name })),
    { origin },
  )
  const { folder, report } = await written(result, 'dicom')
  const paths = ['Iodine', 'iodine-2', 'CON_', 'Knochen-größer-2', 'report.json-2', 'map']
  expect(names.map((name) => report.maps[name].path)).toEqual(paths)
  expect(readdirSync(folder).sort()).toEqual([...paths, 'preview.png', 'report.json'].sort())
  expect(report).toMatchObject({ format: 'sinoptic-report/1', method: 'fbp', grid: result.maps[0].grid })
  expect(JSON.stringify(report)).not.toContain('Doe')
})
