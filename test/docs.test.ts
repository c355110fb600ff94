import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as toolkit from '../controller/rig/toolkit.js';
import { projectPath } from './support/cli.js';

const pagesIn = (folder) =>
  readdirSync(projectPath(folder), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(projectPath(folder), name));

const prose = (page) => readFileSync(page, 'utf8').replace(/^ *```.*?^ *```/gms, '');

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  [...prose(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  [
    ...prose(page)
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]*))?\)/g),
  ].map(([, path, anchor]) => ({
    page,
    target: path === '' ? page : resolve(dirname(page), path),
    anchor,
  }));

describe('the manual', () => {
  it('has no link to a file or a heading that does not exist', () => {
    const links = [projectPath('README.md'), ...pagesIn('docs'), ...pagesIn('examples')].flatMap(linksOf);
    const isBroken = ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
    expect(links.filter(isBroken)).toEqual([]);
  });

  it('names all that a plugin is given', () => {
    const page = readFileSync(projectPath('docs/toolkit.md'), 'utf8');
    expect(Object.keys(toolkit).filter((name) => !new RegExp(`\`(new )?${name}\\b`).test(page))).toEqual([]);
  });

  it('has no page that the README does not lead to', () => {
    const reached = new Set([projectPath('README.md')]);
    for (const page of reached) {
      for (const { target } of linksOf(page)) if (target.endsWith('.md') && existsSync(target)) reached.add(target);
    }
    expect(pagesIn('docs').filter((page) => !reached.has(page))).toEqual([]);
  });
});
