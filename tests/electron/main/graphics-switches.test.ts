import { expect, test } from 'vitest'
import { graphicsSwitches } from '../../../electron/main/graphics-switches'

const on = (platform, env = {}, given = {}, mode = 'best' as const) =>
  graphicsSwitches(mode, { platform, env, given: (name) => given[name] ?? '' })

test('Linux draws with Vulkan only under X11, and keeps the features that the user asked for', () => {
  const wayland = { WAYLAND_DISPLAY: 'wayland-0' }
  expect(on('linux')).toEqual({ 'enable-unsafe-webgpu': '', 'enable-features': 'Vulkan' })
  expect(on('linux', wayland)['enable-features']).toBe('ForceEnableWebGpuInterop')
  expect(on('linux', {}, { 'ozone-platform': 'wayland' })['enable-features']).not.toContain('Vulkan')
  expect(on('linux', wayland, { 'ozone-platform': 'x11', 'enable-features': 'A' })['enable-features']).toBe('A,Vulkan')
})

test('Windows asks for its faster card, and after a crash no system asks for anything', () => {
  expect(on('win32')).toHaveProperty('force_high_performance_gpu')
  expect([on('darwin'), on('linux', {}, {}, 'usual'), on('win32', {}, {}, 'none')]).toEqual([{}, {}, {}])
})
