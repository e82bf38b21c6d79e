// Makes the Debian package with dpkg-deb. electron-builder's own target would download fpm.
import { execFileSync } from 'node:child_process'
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { load } from 'js-yaml'
import { inRoot } from '../build/root.mjs'

const manifest = JSON.parse(readFileSync(inRoot('package.json'), 'utf8'))
const { fileAssociations } = load(readFileSync(inRoot('electron-builder.yml'), 'utf8'))

export const APP_FOLDER = '/opt/Sinoptic'

/** `sinoptic` is the command line, which npm may have put in the same folder. */
export const LAUNCHER = '/usr/bin/sinoptic-app'

/** GTK brings the rest of what Electron links to. Ubuntu 24.04 and Debian 13 have the names in t64. */
const DEPENDS = [
  'libgtk-3-0t64 | libgtk-3-0',
  'libasound2t64 | libasound2',
  'libnss3',
  'libgbm1',
  'libdrm2',
  'libudev1',
  'libstdc++6',
]

const output = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' }).trim()

const control = (architecture, kibibytes) => `Package: ${manifest.name}
Version: ${manifest.version.replace('-', '~')}
Architecture: ${architecture}
Maintainer: ${manifest.author}
Installed-Size: ${kibibytes}
Depends: ${DEPENDS.join(', ')}
Recommends: libvulkan1, xdg-utils
Suggests: gnome-keyring
Section: science
Priority: optional
Description: CT and PET workstation
 ${manifest.description}.
 It is not a certified medical device.
`

const DESKTOP_ENTRY = `[Desktop Entry]
Type=Application
Name=${manifest.productName}
Comment=${manifest.description}
Exec=${APP_FOLDER}/sinoptic %F
Icon=sinoptic
Terminal=false
Categories=Science;MedicalSoftware;
MimeType=${fileAssociations.map(({ mimeType }) => `${mimeType};`).join('')}
`

const mimeType = ({ mimeType, description, ext }) =>
  `  <mime-type type="${mimeType}"><comment>${description}</comment><glob pattern="*.${ext}"/></mime-type>`

const MIME_TYPES = `<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
${fileAssociations.map(mimeType).join('\n')}
</mime-info>
`

function layOut(app, root, architecture) {
  function at(...path) {
    mkdirSync(dirname(join(root, ...path)), { recursive: true })
    return join(root, ...path)
  }
  cpSync(app, at(APP_FOLDER), { recursive: true, verbatimSymlinks: true })
  cpSync(inRoot('scripts/debian/apparmor-profile'), at(APP_FOLDER, 'apparmor-profile'))
  cpSync(inRoot('assets/icon.png'), at('usr/share/icons/hicolor/512x512/apps/sinoptic.png'))
  symlinkSync(`${APP_FOLDER}/sinoptic`, at(LAUNCHER))
  writeFileSync(at('usr/share/applications', manifest.desktopName), DESKTOP_ENTRY)
  writeFileSync(at('usr/share/mime/packages/sinoptic.xml'), MIME_TYPES)
  writeFileSync(at('DEBIAN/control'), control(architecture, parseInt(output('du', '-sk', root))))
  for (const script of ['postinst', 'postrm']) {
    cpSync(inRoot('scripts/debian', script), at('DEBIAN', script))
    chmodSync(at('DEBIAN', script), 0o755)
  }
  // Whatever the builder's umask was, every user may read and only root may write.
  output('chmod', '-R', 'u=rwX,go=rX,a-s', root)
  // Chromium falls back on this helper wherever it may not make user namespaces.
  chmodSync(at(APP_FOLDER, 'chrome-sandbox'), 0o4755)
}

/** `app` is the folder that electron-builder packed for this computer. The package is written beside it. */
export function makeDeb(app, compression = 'xz') {
  const architecture = output('dpkg', '--print-architecture')
  const deb = join(dirname(app), `${manifest.name}_${manifest.version}_${architecture}.deb`)
  // No other user can enter it, and so none can reach the setuid file.
  const staging = mkdtempSync(join(dirname(app), '.deb-'))
  try {
    layOut(app, join(staging, 'root'), architecture)
    output('dpkg-deb', '--root-owner-group', `-Z${compression}`, '--build', join(staging, 'root'), deb)
  } finally {
    rmSync(staging, { recursive: true, force: true })
  }
  return deb
}
