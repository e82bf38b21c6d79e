import { ipcRenderer } from 'electron'

// A port cannot cross the context bridge, but it can be posted to the page.
ipcRenderer.once('solver-port', ({ ports }) => window.postMessage('solver-port', '*', ports))
