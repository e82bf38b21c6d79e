// What no bundler and no package.json can tell: the code that is compiled into packages, and the origin of our data.
// A part's `version` is the one that its binary names. tests/scripts/build/notices.test.ts fails on a binary that is not here.

const part = (name, licence, holder, version) => ({
  name,
  version,
  licence,
  copyright: holder && `Copyright ${holder}`,
})

const EMSCRIPTEN = [
  part('Emscripten', 'MIT', '(c) 2010-2014 Emscripten authors'),
  part('musl', 'MIT', '(c) Rich Felker and others'),
]
const ABSEIL = part('Abseil', 'Apache-2.0', 'The Abseil Authors')
const SPIRV_TOOLS = part('SPIRV-Tools', 'Apache-2.0', '(c) The Khronos Group Inc.')
const DAWN = part('Dawn', 'BSD-3-Clause', '2017-2025 The Dawn & Tint Authors')
const charLs = (version) => part('CharLS', 'BSD-3-Clause', '(c) 2007 Jan de Vaan and Victor Derks', version)
const openJpeg = (version) =>
  part(
    'OpenJPEG',
    'BSD-2-Clause',
    '(c) Universite catholique de Louvain (UCL), Belgium; Professor Benoit Macq; Antonin Descampe; Francois-Olivier Devaux; Herve Drolon, FreeImage Team; Yannick Verschueren; David Janssens; and other contributors',
    version,
  )

/** By the package that holds them. */
export const INNER_PARTS = {
  '@cornerstonejs/codec-charls': [charLs(), ...EMSCRIPTEN],
  '@cornerstonejs/codec-openjpeg': [openJpeg('2.5.4'), ...EMSCRIPTEN],
  'dcmjs-codecs': [
    {
      ...part('libjpeg', 'IJG', '(C) 1991-1998 Thomas G. Lane', '6b'),
      remark: 'This software is based in part on the work of the Independent JPEG Group.',
    },
    charLs('2.3.4'),
    openJpeg('2.5.0'),
    part(
      'OpenJPH',
      'BSD-2-Clause',
      '(c) 2019 Aous Naman; Kakadu Software Pty Ltd, Australia; The University of New South Wales, Australia',
      '0.18.2',
    ),
    part('libjxl', 'BSD-3-Clause', '(c) the JPEG XL Project Authors', '0.11.2'),
    part('Highway', 'Apache-2.0', 'Google LLC', '1.2.0'),
    part('skcms', 'BSD-3-Clause', '2018 Google Inc.'),
    part('Brotli', 'MIT', '(c) 2009, 2010, 2013-2016 by the Brotli Authors'),
    ...EMSCRIPTEN,
  ],
  h5wasm: [
    { ...part('HDF5', 'BSD-3-Clause', 'The HDF Group', '2.0.0'), remark: "Its terms are in h5wasm's licence." },
    part('zlib', 'Zlib', '(C) Jean-loup Gailly and Mark Adler', '1.3.1'),
    part('libaec', 'BSD-2-Clause', 'Mathis Rosenhauer, Moritz Hanke, Joerg Behrens and Luis Kornblueh'),
    ...EMSCRIPTEN,
  ],
  'jpeg-js': [
    part('jpgjs', 'Apache-2.0', '2011 notmasteryet'),
    part('as3corelib JPEG encoder', 'BSD-3-Clause', '(c) 2008 Adobe Systems Incorporated'),
  ],
  zstddec: [part('Zstandard', 'BSD-3-Clause', '(c) 2016-present Yann Collet, Facebook, Inc.')],
  webgpu: [DAWN, ABSEIL, SPIRV_TOOLS],
  'onnxruntime-node': [
    part('ONNX', 'Apache-2.0', '(c) ONNX Project Contributors'),
    part('Protocol Buffers', 'BSD-3-Clause', '2008 Google Inc.'),
    part('FlatBuffers', 'Apache-2.0', 'Google Inc.'),
    part('RE2', 'BSD-3-Clause', '(c) 2009 The RE2 Authors'),
    { ...part('Eigen', 'MPL-2.0'), remark: 'Its source is at https://gitlab.com/libeigen/eigen.' },
    part('nlohmann/json', 'MIT', '(c) 2013-2019 Niels Lohmann'),
    part('cpuinfo', 'BSD-2-Clause', '(c) Google LLC; Facebook Inc.; Georgia Institute of Technology; Marat Dukhan'),
    part('SafeInt', 'MIT', '(c) 2018 Microsoft'),
    part('Microsoft GSL', 'MIT', '(c) 2015 Microsoft Corporation'),
    { ...part('cpp_client_telemetry', 'Apache-2.0', '(c) Microsoft Corporation'), remark: 'Sinoptic turns it off.' },
    part('curl', 'curl', '(C) Daniel Stenberg and many contributors'),
    part('Mbed TLS', 'Apache-2.0', 'The Mbed TLS Contributors'),
    { ...part('SQLite', 'blessing'), remark: 'It is in the public domain.' },
    ...[DAWN, ABSEIL, SPIRV_TOOLS],
  ],
}

const MICROSOFT = 'Copyright (c) Microsoft Corporation'

/** Where a package's own files leave something out. */
export const ADDITIONS = {
  'onnxruntime-common': { copyright: MICROSOFT },
  'onnxruntime-node': {
    copyright: MICROSOFT,
    remark:
      "Microsoft's own list of what its builds for each system may hold is ThirdPartyNotices.txt, at https://github.com/microsoft/onnxruntime.",
  },
  electron: {
    remark: 'It holds Chromium and Node.js, whose notices are in LICENSES.chromium.html, which comes with Electron.',
  },
  lerc: { copyright: 'Copyright (c) 2017-2021 Esri' },
  h5wasm: { licence: 'NIST-Software AND BSD-3-Clause' },
}

const XRAYLIB = { licence: 'BSD-3-Clause', file: 'attenuation-licence.txt' }

/** The files of assets/ that come from other people's work. The others are Sinoptic's own. */
export const OUTSIDE_DATA = { 'attenuation.json': XRAYLIB, 'nist-compounds.json': XRAYLIB }
