// Finds the codes of errors and warnings in the source: each literal in capitals that is given as a `code` or `key`.
import ts from 'typescript';

/** A warning's code may be followed by its subject, as in `CLIPPING:array`. */
const CODE = /^[A-Z][A-Z0-9_]+(?=:|$)/;

const isChoice = (node) =>
  ts.isConditionalExpression(node) ||
  ts.isParenthesizedExpression(node) ||
  ts.isTemplateExpression(node) ||
  (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken);

function nameGivenTo(node, checker) {
  const { parent } = node;
  if (isChoice(parent)) return nameGivenTo(parent, checker);
  if (!ts.isCallExpression(parent) && !ts.isNewExpression(parent)) return parent.name?.getText();
  return checker.getResolvedSignature(parent)?.parameters[parent.arguments.indexOf(node)]?.name;
}

export function errorCodes() {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const program = ts.createProgram(fileNames, options);
  const checker = program.getTypeChecker();
  const codes = new Set();
  const visit = (node) => {
    const [code] = ((ts.isStringLiteralLike(node) || ts.isTemplateHead(node)) && CODE.exec(node.text)) || [];
    if (code && ['code', 'key'].includes(nameGivenTo(node, checker))) codes.add(code);
    ts.forEachChild(node, visit);
  };
  for (const name of fileNames) visit(program.getSourceFile(name));
  return [...codes].sort().join('\n');
}
