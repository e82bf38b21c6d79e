import { InputError } from '../../errors'
import { unplacedVolume, type StoredVolume } from './stored-volume'

/** Each page is a slice. */
export async function decodeTiff(bytes: Uint8Array): Promise<StoredVolume> {
  const { fromArrayBuffer } = await import('geotiff')
  const tiff = await fromArrayBuffer(new Uint8Array(bytes).buffer)
  const [pages, first] = [await tiff.getImageCount(), await tiff.getImage(0)]
  const [width, height] = [first.getWidth(), first.getHeight()]
  const values = new Float32Array(width * height * pages)
  for (let z = 0; z < pages; z++) {
    const page = await tiff.getImage(z)
    if (page.getSamplesPerPixel() > 1) throw new InputError('it is a colour picture, not a measurement')
    if (page.getWidth() !== width || page.getHeight() !== height) throw new InputError('its pages differ in size')
    values.set(await page.readRasters({ interleave: true }), z * width * height)
  }
  return unplacedVolume([width, height, pages], values)
}
