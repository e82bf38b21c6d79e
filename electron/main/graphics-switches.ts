import type { GraphicsMode } from '../settings/graphics'

interface Desktop {
  readonly platform: NodeJS.Platform
  readonly env: NodeJS.ProcessEnv
  /** The value of a switch that the user gave, or an empty text. */
  given(name: string): string
}

function onWayland({ env, given }: Desktop): boolean {
  const chosen = given('ozone-platform')
  if (chosen && chosen !== 'auto') return chosen === 'wayland'
  return env.XDG_SESSION_TYPE === 'wayland' || Boolean(env.WAYLAND_DISPLAY)
}

/** The switches that have Chromium offer WebGPU on the fastest card, each with its value or an empty text. */
export function graphicsSwitches(mode: GraphicsMode, desktop: Desktop): Record<string, string> {
  if (mode !== 'best') return {}
  // Windows ignores a page's `powerPreference`. Electron documents the first spelling, and newer Chromium has the second.
  if (desktop.platform === 'win32') return { force_high_performance_gpu: '', 'force-high-performance-gpu': '' }
  // macOS follows it, and the switch would only keep a laptop's larger card running.
  if (desktop.platform !== 'linux') return {}
  // Under Wayland, Chromium cannot draw with Vulkan, and its window never appears. There only WebGPU may use Vulkan.
  const feature = onWayland(desktop) ? 'ForceEnableWebGpuInterop' : 'Vulkan'
  return {
    // It lifts Chromium's list of allowed cards. Only our own pages are ever loaded, and a new card is checked first.
    'enable-unsafe-webgpu': '',
    // A switch that is given twice keeps only its last value.
    'enable-features': [desktop.given('enable-features'), feature].filter(Boolean).join(),
  }
}
