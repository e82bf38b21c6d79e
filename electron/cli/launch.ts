#!/usr/bin/env node
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Script } from 'node:vm'

// Starts the command line from the bytecode that the build saved, since parsing it takes a quarter of a quick command.
// Another version of Node refuses that bytecode, and compiles the source. See scripts/build/bytecode.mjs.

const [filename, saved] = ['cli.js', 'cli.bytecode'].map((name) => join(__dirname, name))
const cachedData = existsSync(saved) ? readFileSync(saved) : undefined
const start = new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext()
start(require, __dirname, (name: string) => import(name))
