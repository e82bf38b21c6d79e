name: Check and pack

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  # The whole suite compares against the Debian tools in .ci/packages.
  suite:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container:
      image: node:20-bookworm
      # Chromium's sandbox makes namespaces, which a container forbids by default.
      options: --init --shm-size 2g --cap-add SYS_ADMIN --security-opt apparmor=unconfined
    steps:
      - uses: actions/checkout@v5
      - run: bash .ci/install-packages
      - run: npm ci
      - name: Download Electron
        run: node node_modules/electron/install.js
      - run: npm run lint
      - run: npm run typecheck
      - run: npm test

  pack:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-24.04
            targets: --deb --linux tar.gz
            app: /usr/bin/sinoptic-app
            display: xvfb-run -a
          - os: windows-latest
            targets: --win
            app: C:\Program Files\Sinoptic\Sinoptic.exe
          - os: macos-latest
            targets: --mac
            app: /Applications/Sinoptic.app/Contents/MacOS/Sinoptic
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - run: npm run typecheck
      - name: Test the engine and the command line
        run: npm test -- tests/core tests/promises/interface.test.ts
      - run: npm run package -- ${{ matrix.targets }}
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: 'false'
      - name: Pack the command line
        run: npm pack --pack-destination release

      - name: Install on Linux
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y xvfb ./release/*.deb && test -f /etc/apparmor.d/sinoptic
      - name: Install on Windows
        if: runner.os == 'Windows'
        shell: pwsh
        run: Start-Process -Wait -FilePath (Get-Item release/*.exe).FullName -ArgumentList /S
      - name: Install on macOS
        if: runner.os == 'macOS'
        run: |
          hdiutil attach release/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/dmg"
          ditto "$RUNNER_TEMP/dmg/Sinoptic.app" /Applications/Sinoptic.app
      - name: Smoke-test what was installed
        run: ${{ matrix.display }} npx vitest run tests/smoke.test.ts
        env:
          SINOPTIC_INSTALLED_APP: ${{ matrix.app }}

      - uses: actions/upload-artifact@v6
        with:
          name: sinoptic-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.deb
            release/*.tar.gz
            release/*.exe
            release/*.dmg
            release/*.tgz
