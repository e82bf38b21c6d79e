// Electron 25 lacks the symbol; this is the stand-in that the compiled `using` falls back on.
;(Symbol as { dispose: symbol }).dispose ??= Symbol.for('Symbol.dispose')

export {}
