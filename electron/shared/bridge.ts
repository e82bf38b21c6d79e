export const PICK_TITLES = {
  'scan-file': 'Open a scan',
  'scan-folder': 'Open a folder',
  file: 'Choose a file',
  certificate: 'Choose a PEM file',
  watched: 'Choose a folder to watch',
  destination: 'Choose where to export',
}

export type PickKind = keyof typeof PICK_TITLES

export const MENU_COMMANDS = ['open', 'open-folder', 'export', 'send', 'jobs', 'computer', 'undo', 'redo'] as const

export type MenuCommand = (typeof MENU_COMMANDS)[number]

/** `window.desktop`: the few things that a page cannot do through the API. A browser has none of it. */
export interface DesktopBridge {
  /** A native dialog. It gives no paths if it is cancelled. */
  pick(kind: PickKind, startIn: string): Promise<string[]>
  /** Only a file that was really dropped has a path, which the pages may then open. */
  pathsOf(dropped: File[]): Promise<string[]>
  onMenu(listener: (command: MenuCommand) => void): void
  /** The other commands are greyed out. */
  enableMenu(commands: MenuCommand[]): void
}
