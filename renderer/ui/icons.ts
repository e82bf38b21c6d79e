/** Strokes on a grid of 16. */
export const ICONS = {
  file: 'M4 1.5h5l3.5 3.5v9.5H4zM9 1.5V5h3.5',
  folder: 'M1.5 3h4.5l1.5 2h7v8h-13z',
  home: 'M2 7.5L8 2l6 5.5M3.5 6.5v7.5h9V6.5',
  up: 'M8 13V3M3.5 7.5L8 3l4.5 4.5',
  close: 'M4 4l8 8M12 4l-8 8',
  done: 'M3 8.5l3.5 3.5L13 4.5',
  warning: 'M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1',
  error: 'M8 1.5a6.5 6.5 0 100 13 6.5 6.5 0 000-13zM8 4.5v4M8 11v.1',
  waiting: 'M8 1.5a6.5 6.5 0 100 13 6.5 6.5 0 000-13zM8 4.5V8l2.5 1.5',
  stopped: 'M4 4h8v8H4z',
  run: 'M4.5 2.5l8.5 5.5-8.5 5.5z',
  export: 'M8 2v8M4.5 6.5L8 10l3.5-3.5M2.5 11v3h11v-3',
  send: 'M8 10V2M4.5 5.5L8 2l3.5 3.5M2.5 11v3h11v-3',
  archive: 'M2 2.5h12V7H2zM2 9h12v4.5H2zM4.5 4.75h.1M4.5 11.25h.1',
  scan: 'M8 1.5a6.5 6.5 0 100 13 6.5 6.5 0 000-13zM4 8c1.300-4 2.700-4 4 0s2.700 4 4 0',
  spectrum: 'M1.5 13.5h13M2.5 13.5C4 13 4 6 6.5 6V2.5 6c3 0 4 6 7.5 7.5',
  image: 'M2 2h12v12H2zM8 5a3 3 0 100 6 3 3 0 000-6z',
  contrast: 'M8 1.5a6.5 6.5 0 100 13 6.5 6.5 0 000-13zM8 1.5v13M8 5h5.5M8 8h6.5M8 11h5.5',
  pan: 'M8 1.5v13M1.5 8h13M6 3.5l2-2 2 2M6 12.5l2 2 2-2M3.5 6l-2 2 2 2M12.5 6l2 2-2 2',
  zoom: 'M7 2a5 5 0 100 10A5 5 0 007 2zM10.5 10.5l4 4M5 7h4M7 5v4',
  fit: 'M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4',
} as const

export type IconName = keyof typeof ICONS
