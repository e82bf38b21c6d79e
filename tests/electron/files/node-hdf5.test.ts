import { execFileSync } from 'node:child_process'
import { win32 } from 'node:path'
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { openHdf5 } from '../../../electron/files/node-hdf5'
import { sharedFolder } from '../../support/scratch'

const WRITE = `
import h5py, os, sys
os.chdir(sys.argv[1])
for folder in 'scan/sub', 'raw': os.makedirs(folder)
for name in 'scan/good.h5', 'scan/100%.h5', 'scan/sub/deep.h5', 'raw/far.h5', 'scan/cut.h5':
    with h5py.File(name, 'w') as file: file['data'] = [7, 7]
with h5py.File('scan/short.h5', 'w') as file: file.create_dataset('data', data=[7], maxshape=(None,))
os.truncate('scan/cut.h5', 900)
def virtual(file, name, source, inner='data', first='good.h5'):
    layout = h5py.VirtualLayout((4,), 'i4')
    layout[:2] = h5py.VirtualSource(first, 'data', (2,))
    layout[2:] = h5py.VirtualSource(source, inner, (2,))
    file.create_virtual_dataset(name, layout)
with h5py.File('scan/sub/linked.h5', 'w') as file:
    virtual(file, 'whole', 'deep.h5', first='deep.h5')
    virtual(file, 'broken', 'good.h5', first='deep.h5')
with h5py.File('scan/scan.h5', 'w') as file:
    file['data'] = [7, 7]
    layout = h5py.VirtualLayout((2,), 'i4')
    layout[:] = h5py.VirtualSource('lost.h5', 'data', (2,))
    file.create_virtual_dataset('hollow', layout)
    for name, source in dict(beside='good.h5', own='.', below='sub/deep.h5', percent='100%%.h5', missing='darks.h5',
            outside='../raw/far.h5', full=os.path.abspath('raw/far.h5'), damaged='cut.h5', short='short.h5').items():
        virtual(file, name, source)
    virtual(file, 'moved', '/beamline/good.h5', first='.')
    virtual(file, 'drive', 'E:/beamline/good.h5', first='.')
    virtual(file, 'twins', '/darks/good.h5', first='/flats/good.h5')
    virtual(file, 'renamed', 'good.h5', 'other')
    virtual(file, 'nested', '.', 'hollow')
    for name in 'whole', 'broken': file[name] = h5py.ExternalLink('sub/linked.h5', name)
`

const at = sharedFolder()
beforeAll(() => void execFileSync('/usr/bin/python3', ['-c', WRITE, at()]))

async function read(name, open = openHdf5) {
  const file = await open(at('scan/scan.h5'))
  onTestFinished(file.close)
  return [...file.dataset(name).read(0, 4)]
}

test.each(['beside', 'own', 'below', 'percent', 'moved', 'whole'])('the virtual data set "%s" is read', async (name) =>
  expect(await read(name)).toEqual([7, 7, 7, 7]),
)

test.each([
  ['missing', 'darks.h5, which is missing'],
  ['outside', '../raw/far.h5, which lies outside'],
  ['full', /far\.h5, which lies outside.*Copy it to .*scan/],
  ['damaged', 'cut.h5, which is damaged'],
  ['short', /./],
  ['renamed', 'good.h5, in which "other" is missing'],
  ['nested', 'lost.h5, which is missing'],
  ['broken', /good\.h5, which is missing.*sub/],
  ['drive', 'E:/beamline/good.h5, which is not at that place'],
  ['twins', 'only one file of that name'],
])('the virtual data set "%s" is an error, not zeros', (name, words) => expect(read(name)).rejects.toThrow(words))

test("the library gets forward slashes under Windows' path rules, and a source that has left its drive is refused", async () => {
  vi.resetModules()
  vi.doMock('node:path', () => ({ ...win32 }))
  onTestFinished(() => vi.doUnmock('node:path'))
  const { openHdf5: open } = await import('../../../electron/files/node-hdf5')
  expect(await read('below', open)).toEqual([7, 7, 7, 7])
  await expect(read('drive', open)).rejects.toThrow('not at that place')
})
