import { expect, test } from 'vitest'
import { whyNotLoaded } from '../../../electron/files/native-library'

const refused = (message) => Object.assign(new Error(message), { code: 'ERR_DLOPEN_FAILED' })
const absent = (cause?) => new Error("Cannot find module './x.node'", { cause })

test.each([
  ['linux', refused("/lib64/libc.so.6: version `GLIBC_2.34' not found (required by x.node)"), /too old.*glibc 2\.34/],
  ['linux', refused("/lib64/libstdc++.so.6: version `GLIBCXX_3.4.30' not found"), /too old.*needs.*3\.4\.30/],
  ['linux', refused('libstdc++.so.6: cannot open shared object file: No such file'), /lacks the library libstdc\+\+/],
  ['linux', refused('libonnxruntime.so.1: cannot open shared object file: No such file'), /Install Sinoptic again/],
  ['linux', refused('x.node: failed to map segment from shared object'), /security rules/],
  [
    'win32',
    refused('Das angegebene Modul wurde nicht gefunden.\r\nC:\\x.node'),
    /Visual C\+\+ Redistributable.*gefunden\.$/,
  ],
  ['win32', absent(absent(refused('The specified module could not be found.'))), /Visual C\+\+/],
  ['win32', refused('x.node is not a valid Win32 application.'), /another processor/],
  ['darwin', absent(), /no copy of it for macOS on x64/],
] as const)('on %s, %s is explained', (platform, error, words) => {
  expect(whyNotLoaded('Dawn', error, { platform, arch: 'x64' })).toMatch(words)
})
