/** The page's style and script. It is whole without the script, which only filters. */

export const style = `
:root { color-scheme: light dark; --page: #fff; --text: #1c2024; --faint: #5b626b; --panel: #f4f5f7; --rule: #d5d9de;
  --bad: #b3261e; --good: #17692f; --unsure: #7a5300; --accent: #0b5cad; --keyword: #8130a8; --number: #9a4a00; }
@media (prefers-color-scheme: dark) {
  :root { --page: #15181c; --text: #e4e7eb; --faint: #a3abb5; --panel: #20252b; --rule: #3a414a;
    --bad: #ff9088; --good: #70d48b; --unsure: #e9c05a; --accent: #7cb8ff; --keyword: #d7a4f5; --number: #f5b36f; }
}
* { box-sizing: border-box; }
body { max-width: 68rem; margin: 0 auto; padding: 1.5rem; font: 15px/1.5 system-ui, sans-serif; background: var(--page); color: var(--text); overflow-wrap: anywhere; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
[hidden] { display: none !important; }
a { color: var(--accent); }
header { border-left: 6px solid; padding-left: 1rem; }
header p, header ul { margin: 0; padding: 0; list-style: none; color: var(--faint); }
h1 { margin: 0 0 .4rem; font-size: 1.6rem; line-height: 1.25; }
h2 { margin: 2rem 0 .6rem; font-size: 1.15rem; }
h3 { margin: .8rem 0 .2rem; font-size: .85rem; color: var(--faint); }
nav { display: flex; flex-wrap: wrap; gap: 0 1.2rem; margin-top: 1rem; }
.bad { color: var(--bad); } .good { color: var(--good); } .unsure { color: var(--unsure); }
small, .where, dt { color: var(--faint); }
.scroll, pre { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; }
th, td { padding: .3rem .6rem; text-align: left; vertical-align: top; border-bottom: 1px solid var(--rule); }
td small { display: block; }
#grid td, #grid thead th { white-space: nowrap; }
input, select { font: inherit; padding: .25rem .5rem; color: inherit; background: var(--panel); border: 1px solid var(--rule); border-radius: 4px; }
form { display: flex; flex-wrap: wrap; gap: .5rem 1rem; align-items: center; margin-bottom: .6rem; }
.item { border-bottom: 1px solid var(--rule); }
.item > div { padding: 0 0 1rem 1.1rem; }
summary { padding: .45rem 0; cursor: pointer; }
.standing { display: inline-block; margin-right: .4rem; padding: 0 .45rem; border: 1px solid; border-radius: 4px; font-size: .8rem; font-weight: 600; }
pre, code, dd { font: 13px/1.45 ui-monospace, monospace; }
pre { margin: 0; padding: .6rem .8rem; background: var(--panel); border-radius: 4px; overflow-wrap: normal; }
.command { user-select: all; margin-bottom: .3rem; }
.files { display: flex; flex-wrap: wrap; gap: 0 1rem; margin: 0; }
mark { color: inherit; background: var(--panel); outline: 1px solid; font-weight: 700; }
#nights td { white-space: nowrap; } #nights th { overflow-wrap: normal; } circle { fill: var(--accent); }
dl { display: grid; grid-template-columns: minmax(6rem, max-content) 1fr; gap: .1rem .8rem; margin: .3rem 0; align-items: baseline; }
dd { margin: 0; white-space: pre-wrap; min-width: 0; }
.keyword { color: var(--keyword); } .type { color: var(--accent); } .number { color: var(--number); } .string { color: var(--good); } .comment { color: var(--faint); }
#features .plots { row-gap: 0; }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr)); gap: 1rem 2rem; }
figure { margin: 0; }
figcaption { color: var(--faint); margin-bottom: .3rem; }
svg { width: 100%; } svg text { fill: var(--faint); font-size: 12px; }
.rule { stroke: var(--rule); } .line { fill: none; stroke: var(--accent); stroke-width: 2; }
.bars th, .bars td { border: 0; padding: .05rem .4rem; font-weight: 400; vertical-align: middle; }
.bars td:nth-child(2) { width: 45%; } .bars td:last-child { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
meter { width: 100%; appearance: none; height: .7rem; background: none; }
meter::-webkit-meter-bar { height: .7rem; background: none; border: 0; border-radius: 0; }
meter::-webkit-meter-optimum-value { background: var(--accent); }
meter::-moz-meter-bar { background: var(--accent); }
`;

export const script = `
const form = document.querySelector('form');
if (form) {
  const items = Array.from(document.querySelectorAll('.item'), (node) => ({ node, text: node.textContent.toLowerCase() }));
  form.hidden = false;
  form.addEventListener('submit', (event) => event.preventDefault());
  form.addEventListener('input', () => {
    const words = form.elements.words.value.toLowerCase().split(/\\s+/);
    const standing = form.elements.standing.value;
    for (const { node, text } of items)
      node.hidden = (standing !== '' && node.dataset.standing !== standing) || !words.every((word) => text.includes(word));
    form.elements.shown.value = items.filter(({ node }) => !node.hidden).length + ' of ' + items.length + ' shown';
  });
}
`;
