/** The toolbar, the rows and their details. */
export const ENTRIES = `
.entries { container: entries / inline-size }
.toolbar {
  align-items: center; border-bottom: 1px solid var(--line);
  display: flex; flex-wrap: wrap; gap: 6px 12px; padding: 8px 12px;
}
.toolbar input { flex: 1 1 220px }
.total { color: var(--quiet); font-variant-numeric: tabular-nums; white-space: nowrap }
.pager { display: flex; gap: 6px; margin-left: auto }

.entries .scroller { scroll-padding-top: 30px }
.columns, .summary {
  align-items: center; display: grid; gap: 0 12px; padding: 5px 12px 5px 28px;
  grid-template-columns: minmax(0, 2fr) minmax(0, 3fr) 76px 150px 60px 68px;
}
.columns {
  background: var(--surface); border-bottom: 1px solid var(--line); color: var(--quiet);
  font-size: 12px; font-weight: 600; padding-block: 4px; position: sticky; top: 0; z-index: 1;
}
.rows li { border-bottom: 1px solid var(--line) }
.summary { background: none; border: 0; position: relative; text-align: left; width: 100% }
.summary:hover, .summary[aria-expanded=true], .details { background: var(--sunken) }
.summary::before {
  border: solid var(--quiet); border-width: 0 1.5px 1.5px 0; content: '';
  height: 5px; left: 11px; position: absolute; rotate: -45deg; top: 12px; width: 5px;
}
.summary[aria-expanded=true]::before { rotate: 45deg; top: 10px }
.summary > *, .tag { overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
.summary .key { font: 600 var(--mono) }
.summary .value, pre { font: var(--mono) }
.summary :is(.storage, .size, .expires) { color: var(--quiet); font-size: 12px }
.summary .remark, pre.remark { font: italic 12px/20px system-ui, sans-serif }
.size, .expires { font-variant-numeric: tabular-nums; text-align: right }
.owner { display: flex }
.tag {
  background: color-mix(in srgb, currentColor 12%, transparent); border-radius: 9px;
  color: var(--quiet); font-size: 11px; font-weight: 600; line-height: 18px; padding: 0 8px;
}
.tag.user { color: var(--accent) }
.tag.subject { color: var(--good) }
.tag.other { color: var(--warn) }

.details { display: grid; gap: 10px 16px; grid-template-columns: minmax(0, 1fr) 260px; padding: 4px 12px 12px 28px }
pre {
  background: var(--surface); border: 1px solid var(--line); border-radius: 6px; max-height: 220px;
  overflow: auto; overflow-wrap: anywhere; padding: 6px 10px; scrollbar-width: thin; white-space: pre-wrap;
}
.details dl { display: grid; font-size: 12px; gap: 0 12px; grid-template-columns: auto minmax(0, 1fr) }
.details dd { overflow-wrap: anywhere }
.actions { align-items: center; display: flex; flex-wrap: wrap; gap: 6px; margin-top: 8px }

@container entries (width < 760px) {
  .columns, .summary { grid-template-columns: minmax(0, 2fr) minmax(0, 3fr) 76px 60px 68px }
  .storage { display: none }
}
@container entries (width < 540px) {
  .columns, .size { display: none }
  .summary { grid-template-columns: minmax(0, 1fr) fit-content(40%) }
  .summary .owner { grid-area: 1 / 2; justify-content: end }
  .summary .value:has(~ .expires:empty) { grid-column: span 2 }
  .expires:empty { display: none }
  .details { grid-template-columns: minmax(0, 1fr) }
}
`;
