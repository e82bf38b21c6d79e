import { beforeEach, expect, test, vi } from 'vitest'
import { chosenProtocol } from '../../../electron/engine/chosen-protocol'
import { openReconstruction } from '../../../electron/engine/open-reconstruction'
import { ctSeries, writeDicom } from '../../support/dicom-series'
import { writeDiscScan } from '../../support/disc-scan'
import { scratchFolder } from '../../support/scratch'

beforeEach(() => void vi.stubEnv('SINOPTIC_HOME', scratchFolder()))

const methodOf = async (task, input, beams?) =>
  (await chosenProtocol(task, () => openReconstruction(input), beams)).method

test("a task's method follows from the scan, and from the beam that the user gives it", async () => {
  const scan = writeDiscScan(scratchFolder())
  expect(await methodOf('reduce beam hardening', scan)).toBe('blind-poly')
  expect(await methodOf('reduce beam hardening', scan, [{ kVp: 120, anode: 'W' }])).toBe('second-pass')
})

test('images and PET get the tasks that suit them, less those that are other commands', async () => {
  const images = scratchFolder()
  writeDicom(ctSeries(images, [0, 2]))
  expect(await methodOf('Reduce beam hardening', images)).toBe('second-pass')
  for (const task of ['Standard', 'View as it is', 'Iodine map'])
    await expect(methodOf(task, images)).rejects.toThrow(/does not suit.*Those that do are: Reduce beam hardening/)
  await expect(methodOf('Few views', 'phantom:pet-body')).rejects.toThrow(/Those that do are: .*PET/)
})
