/** Finds what would make a YAML file take too long or too much memory, before it does. */
import { isAlias, isCollection, isNode, isPair, isScalar, Lexer, Parser, type Document, type Node } from 'yaml';
import { MAX_YAML_ALIASES, MAX_YAML_DEPTH, MAX_YAML_VALUES } from '../../formats/limits.js';

/** Throws. `problem` is a sentence about the place at that offset in the text. */
export type Refuse = (offset: number, problem: string, cure: string) => never;

const TOO_DEEP = [`it nests deeper than the limit of ${MAX_YAML_DEPTH} levels.`, 'Check its brackets.'] as const;

/** The library's parser keeps a stack, but its next stage recurses. */
export function checkNesting(text: string, refuse: Refuse): void {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > MAX_YAML_DEPTH + 2) refuse(parser.offset, ...TOO_DEEP); // the document, and a scalar
  }
}

interface Extent {
  readonly values: number;
  readonly depth: number;
}

/** Measures the document as if its aliases were written out. It also finds repeated keys, in linear time. */
export function checkExpansion(document: Document, refuse: Refuse): void {
  const anchors = new Map<string, Extent | 'open'>();
  let aliases = 0;

  function measure(node: unknown): Extent {
    if (!isNode(node)) return { values: 1, depth: 0 };
    const offset = node.range?.[0] ?? 0;
    if (isAlias(node)) return resolve(node.source, offset);
    if (node.anchor) anchors.set(node.anchor, 'open');
    const extent = { values: isScalar(node) ? 1 + (String(node.value).length >> 6) : 1, depth: 0 };
    for (const { values, depth } of childrenOf(node, refuse).map(measure)) {
      extent.values += values;
      extent.depth = Math.max(extent.depth, depth + 1);
    }
    if (extent.depth > MAX_YAML_DEPTH) refuse(offset, ...TOO_DEEP);
    if (extent.values > MAX_YAML_VALUES) {
      refuse(offset, `its aliases expand to more than the limit of ${MAX_YAML_VALUES} values.`, 'Use fewer aliases.');
    }
    if (node.anchor) anchors.set(node.anchor, extent);
    return extent;
  }

  function resolve(name: string, offset: number): Extent {
    if (++aliases > MAX_YAML_ALIASES) {
      refuse(offset, `it has more than the limit of ${MAX_YAML_ALIASES} aliases.`, 'Write the values out.');
    }
    const extent = anchors.get(name);
    if (extent === 'open') refuse(offset, `the alias *${name} stands inside its own anchor.`, 'Write the value out.');
    return extent ?? refuse(offset, `the alias *${name} has no anchor above it.`, 'If it is text, put it in quotes.');
  }

  measure(document.contents);
}

function childrenOf(node: Node, refuse: Refuse): unknown[] {
  if (!isCollection(node)) return [];
  const keys = new Set<string>();
  return node.items.flatMap((item) => {
    if (!isPair(item)) return [item];
    if (isScalar(item.key) && typeof item.key.value !== 'symbol') {
      const key = String(item.key.value);
      if (keys.has(key)) refuse(item.key.range?.[0] ?? 0, `the key "${key}" is repeated.`, 'Keep one of the two.');
      keys.add(key);
    }
    return [item.key, item.value];
  });
}
