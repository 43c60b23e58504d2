/** Colours, controls, the dock, the header and the events. Sizes are in px, whatever the page's are. */
export const FRAME = `
:host { all: initial; color-scheme: inherit; display: block; height: 480px; min-width: 0 }
:host([floating]) { display: contents }
:host([system-scheme]) { color-scheme: light dark }
* { box-sizing: border-box; margin: 0; min-width: 0 }
[hidden], p:empty, .actions:empty { display: none !important }
ul, ol { list-style: none; padding: 0 }
.frame, .launcher {
  --surface: light-dark(#fff, #191c27);
  --sunken: light-dark(#f5f6fa, #12141c);
  --line: light-dark(#e0e3ec, #2b3040);
  --edge: light-dark(#8b92a6, #687089);
  --text: light-dark(#191c29, #e9ebf3);
  --quiet: light-dark(#596076, #a0a7bc);
  --accent: light-dark(#4f46e5, #a5a8ff);
  --good: light-dark(#0b7350, #5fd6a5);
  --warn: light-dark(#985206, #f3bd63);
  --bad: light-dark(#b9253a, #ff97a3);
  --mono: 12px/20px ui-monospace, 'SF Mono', Menlo, Consolas, 'Liberation Mono', monospace;
  color: var(--text);
  direction: ltr;
  font: 13px/20px system-ui, sans-serif;
}
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px }
.quiet, .remark, dt { color: var(--quiet) }
.warn { color: var(--warn) }
.bad { color: var(--bad) }

button, input { color: inherit; font: inherit }
button { cursor: pointer }
.action, input {
  background: var(--surface); border: 1px solid var(--edge); border-radius: 6px; padding: 4px 10px;
}
input::placeholder { color: var(--quiet) }
.action { flex: none; font-weight: 600; white-space: nowrap }
.action:hover { background: var(--sunken) }
.action:focus-visible { outline-offset: 1px }
.action[aria-disabled=true] { cursor: default; opacity: .45 }
.danger { color: var(--bad) }
.action.asking { background: var(--bad); border-color: var(--bad); color: var(--surface) }

.frame {
  background: var(--surface); border: 1px solid var(--line); border-radius: 10px;
  container: frame / inline-size; height: 100%; overflow: hidden;
}
.docked, .launcher { box-shadow: 0 4px 24px #0004; position: fixed; z-index: 2147483647 }
.docked { height: min(480px, 70dvh); inset: auto 8px 8px }
.launcher { border-radius: 16px; inset: auto 12px 12px auto; padding: 5px 14px }
.close { position: absolute; right: 12px; top: 8px }
.holder, .panel { height: 100% }
.panel, .entries, .events { display: flex; flex-direction: column; min-height: 0 }
.body { display: grid; flex: 1; grid-template: minmax(0, 1fr) / minmax(0, 1fr) 340px; min-height: 0 }
.scroller { flex: 1; min-height: 0; overflow: auto; scrollbar-width: thin }
.note { color: var(--quiet); padding: 24px 12px; text-align: center }

header, header dl { display: flex; flex-wrap: wrap; gap: 2px 20px }
header { background: var(--sunken); border-bottom: 1px solid var(--line); padding: 13px 12px }
.docked header { padding-right: 80px }
header div { display: flex; gap: 6px }
header dt { flex: none }
header dd { font-variant-numeric: tabular-nums; font-weight: 500; max-width: 260px }
h2 { font-size: 14px }
h2, header dd, .what { overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
.status { color: var(--warn); width: 62px }
.status::before {
  background: currentColor; border-radius: 50%; content: ''; display: inline-block;
  height: 7px; margin: 0 5px 1px 0; width: 7px;
}
[data-status=saved], .set { color: var(--good) }
[data-status=failing], .error, .full, .delete, .erased { color: var(--bad) }
.expire, .evict, .warning { color: var(--warn) }

.events { border-left: 1px solid var(--line) }
h3 { border-bottom: 1px solid var(--line); font-size: 13px; padding: 13px 12px }
.events li { display: flex; font-size: 12px; gap: 8px; padding: 3px 12px }
.events li > :not(.what) { flex: none }
.events ol { padding-top: 4px }
time { color: var(--quiet); font-variant-numeric: tabular-nums }
.verb { font-weight: 600; min-width: 44px }
.what { flex: 1; font: var(--mono) }

@container frame (width < 900px) {
  .body { grid-template: minmax(0, 1fr) 105px / minmax(0, 1fr) }
  .events { border-left: 0; border-top: 1px solid var(--line) }
  h3 { background: var(--sunken); border: 0; padding: 3px 12px }
}
@media (width < 600px) { .docked { height: 85dvh } }
@media print { .docked, .launcher { display: none } }
`;
