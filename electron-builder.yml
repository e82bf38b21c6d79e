appId: org.sinoptic.app
productName: Sinoptic
directories:
  output: release
# The solver's threads, its WebAssembly, ONNX Runtime and Dawn are loaded as plain files, which an archive would hide.
asar: false
# No dependency is compiled against Electron.
npmRebuild: false
publish: null
icon: assets/icon.png
files:
  - dist
  - assets
  # The app reaches the GPU through a hidden window. Only the command line needs Dawn.
  - '!node_modules/webgpu'
  # ONNX Runtime brings a library for every system.
  - '!node_modules/onnxruntime-node/bin/*/!(${platform}){,/**}'
linux:
  target: dir
  category: Science
  executableName: sinoptic
mac:
  target: dir
  category: public.app-category.medical
win:
  target: dir
