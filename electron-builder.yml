appId: org.sinoptic.app
productName: Sinoptic
directories:
  output: release
icon: assets/icon.png
publish: null
# No dependency is compiled against Electron.
npmRebuild: false

files:
  - dist
  - assets
  # The command line and Dawn are not part of the app, which reaches the GPU through a hidden window.
  - '!dist/{sinoptic.cjs,cli.*}'
  - '!node_modules/webgpu'

# Native modules, threads and ES modules load only from plain files, so the solver lies outside the archive.
asarUnpack:
  - dist/solver.cjs
  - dist/{simd-thread,codecs,dimse,dictionary}.cjs
  - dist/*.wasm
  - dist/onnxruntime/**
  - assets/denoiser.onnx
  - node_modules/**

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableCookieEncryption: true
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  resetAdHocDarwinSignature: true

# On Windows `name` is a key of the registry, which other programs must not share.
fileAssociations:
  - ext: dcm
    name: Sinoptic.Dicom
    description: DICOM image
    mimeType: application/dicom
    role: Viewer
    rank: Alternate
  - ext: xtekct
    name: Sinoptic.Nikon
    description: Nikon CT scan
    mimeType: application/x-xtekct
    role: Viewer
    rank: Alternate
  - ext: pca
    name: Sinoptic.Phoenix
    description: Phoenix CT scan
    mimeType: application/x-phoenix-pca
    role: Viewer
    rank: Alternate
  - ext: nxs
    name: Sinoptic.Nexus
    description: NeXus scan
    mimeType: application/x-nexus-hdf5
    role: Viewer
    rank: Alternate

linux:
  target: [AppImage, tar.gz]
  category: Science
  executableName: sinoptic
  # With `desktopName` in package.json, this lets the desktop match the window to its icon.
  syncDesktopName: true
mac:
  target: dmg
  category: public.app-category.medical
  hardenedRuntime: true
win:
  target: nsis
nsis:
  oneClick: false
  # Windows registers file associations only for an installation that serves every user.
  perMachine: true
