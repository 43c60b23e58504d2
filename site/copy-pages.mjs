// Copies the manual into pages/, since VitePress looks for its own packages above each page.
import { cpSync, rmSync } from 'node:fs';

const at = (path) => new URL(path, import.meta.url);

rmSync(at('pages'), { recursive: true, force: true });
cpSync(at('../docs'), at('pages/docs'), { recursive: true });
cpSync(at('../README.md'), at('pages/index.md'));
