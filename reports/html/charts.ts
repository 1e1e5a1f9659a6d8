/** The page's plots. */
import { figure, html, type Markup } from './markup.ts';

const [width, height, left, bottom, top] = [480, 170, 58, 24, 10];

function describeTime(seconds: number): string {
  return seconds >= 600 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds)} s`;
}

/** The next round number whose half is round too. */
function ceiling(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 2)));
  return power * ([2, 4, 6, 10].find((factor) => factor * power >= value) ?? 10);
}

/** Each value holds from its moment until the next. */
export function stepChart(title: string, points: [seconds: number, value: number][], end: number): Markup {
  const most = ceiling(Math.max(...points.map(([, value]) => value)));
  const x = (seconds: number): number =>
    Math.round(left + ((width - left - 8) * seconds) / Math.max(end, 0.1));
  const y = (value: number): number => Math.round(top + (height - bottom - top) * (1 - value / most));
  const path = points
    .map(([seconds, value], index) =>
      index === 0 ? `M${x(seconds)} ${y(value)}` : `H${x(seconds)}V${y(value)}`,
    )
    .join('');
  const label = `${title}: ${figure(points.at(-1)?.[1] ?? 0)} at the end, after ${describeTime(end)}`;
  return html`<figure><figcaption>${title}</figcaption>
<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${label}">
${[0, most / 2, most].map((value) => html`<path class="rule" d="M${left} ${y(value)}H${x(end)}"/><text x="${left - 6}" y="${y(value) + 4}" text-anchor="end">${figure(value)}</text>`)}
${['start', 'middle', 'end'].map((anchor, index) => html`<text x="${x((end * index) / 2)}" y="${height - 6}" text-anchor="${anchor}">${describeTime((end * index) / 2)}</text>`)}
<path class="line" d="${path}H${x(end)}"/></svg></figure>`;
}

/** A table with bars, which a screen reader reads as a table. */
export function barChart(title: string, values: Record<string, number>): Markup {
  const most = Math.max(1, ...Object.values(values));
  return html`<figure><figcaption>${title}</figcaption><table class="bars">${Object.entries(values).map(
    ([name, value]) =>
      html`<tr><th scope="row">${name}</th><td><meter aria-hidden="true" max="${most}" value="${value}"></meter></td><td>${figure(value)}</td></tr>`,
  )}</table></figure>`;
}
