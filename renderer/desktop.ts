import type { DesktopBridge } from '../electron/main/bridge'

/** Absent in a browser. */
export const desktop = (window as { desktop?: DesktopBridge }).desktop
