import type { DesktopBridge } from '../electron/shared/bridge'

/** Absent in a browser. */
export const desktop = (window as { desktop?: DesktopBridge }).desktop
