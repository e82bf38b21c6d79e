import { app, session } from 'electron'

/** No page may navigate, open a window, get a permission or reach the network. Call it before the first window. */
export function lockDown(): void {
  app.on('web-contents-created', (_, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault())
    contents.on('will-attach-webview', (event) => event.preventDefault())
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
  })
  const pages = session.defaultSession
  pages.setPermissionRequestHandler((_contents, _permission, answer) => answer(false))
  pages.setPermissionCheckHandler(() => false)
  pages.webRequest.onBeforeRequest({ urls: ['*://*/*', 'ws://*/*', 'wss://*/*'] }, (_, answer) =>
    answer({ cancel: true }),
  )
  // The spelling checker would download its dictionaries.
  pages.setSpellCheckerEnabled(false)
  if (process.platform !== 'darwin') pages.setSpellCheckerLanguages([])
}
