import type TS from "typescript";

/** What a doc comment says: its description, and its `@tag text` lines. */
export interface Doc {
  description?: string;
  tags: [name: string, text: string][];
}

/** Reads the files that the analyzer has parsed. It has no type checker, so this goes by names. */
export class Syntax {
  readonly #files = new Map<string, TS.SourceFile>();

  constructor(readonly ts: typeof TS) {}

  add(file: TS.SourceFile): void {
    this.#files.set(stem(file.fileName), file);
  }

  /** Follows a name to what it stands for, also through a relative import. */
  resolve(node: TS.Node | undefined, depth = 0): TS.Node | undefined {
    const { ts } = this;
    if (!node || depth > 20) return node;
    if (
      ts.isAsExpression(node) ||
      ts.isSatisfiesExpression(node) ||
      ts.isParenthesizedExpression(node)
    ) {
      return this.resolve(node.expression, depth + 1);
    }
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isExpressionWithTypeArguments(node)
        ? node.expression
        : node;
    if (!ts.isIdentifier(name)) return node;
    const found = this.#declared(name.text, node.getSourceFile(), name !== node);
    return found ? this.resolve(found, depth + 1) : node;
  }

  /** Says what is left out of the manifest, since it cannot be read without running the code. */
  warn(node: TS.Node, what: string): void {
    const file = node.getSourceFile();
    const { line } = file.getLineAndCharacterOfPosition(node.getStart());
    console.warn(
      `marea/manifest: ${file.fileName}:${line + 1}: cannot read ${what}, which is left out: ${node.getText().slice(0, 80)}`,
    );
  }

  /** A text that is made of literals and constants. */
  text(node: TS.Node | undefined): string | undefined {
    const { ts } = this;
    const found = this.resolve(node);
    if (!found || ts.isStringLiteralLike(found)) return found?.text;
    const parts = ts.isTemplateExpression(found)
      ? [
          found.head.text,
          ...found.templateSpans.flatMap(({ expression, literal }) => [
            this.text(expression),
            literal.text,
          ]),
        ]
      : ts.isBinaryExpression(found) && found.operatorToken.kind === ts.SyntaxKind.PlusToken
        ? [this.text(found.left), this.text(found.right)]
        : [undefined];
    return parts.includes(undefined) ? undefined : parts.join("");
  }

  /** The members of an object literal, a type literal or an interface, by name. */
  members(node: TS.Node | undefined): Map<string, TS.Node> {
    const { ts } = this;
    const found = this.resolve(node);
    const members = new Map<string, TS.Node>();
    const include = (part: TS.Node): void =>
      this.members(part).forEach((member, name) => members.set(name, member));
    if (!found) return members;
    if (ts.isIntersectionTypeNode(found)) {
      found.types.forEach(include);
      return members;
    }
    if (ts.isInterfaceDeclaration(found))
      for (const { types } of found.heritageClauses ?? []) types.forEach(include);
    const isType = ts.isTypeLiteralNode(found) || ts.isInterfaceDeclaration(found);
    const list = isType
      ? found.members
      : ts.isObjectLiteralExpression(found)
        ? found.properties
        : [];
    if (!isType && !ts.isObjectLiteralExpression(found)) this.warn(node!, "the members of this");
    for (const member of list) {
      if (ts.isSpreadAssignment(member)) include(member.expression);
      else if (member.name && "text" in member.name) members.set(member.name.text, member);
      else {
        const name = member.name && this.text((member.name as TS.ComputedPropertyName).expression);
        if (name) members.set(name, member);
        else this.warn(member, "the name of this member");
      }
    }
    return members;
  }

  /** A member's value, or for a member of a type its type. */
  valueOf(member: TS.Node | undefined): TS.Node | undefined {
    const { ts } = this;
    if (!member) return undefined;
    if (ts.isShorthandPropertyAssignment(member)) return member.name;
    if (ts.isPropertyAssignment(member)) return member.initializer;
    return ts.isPropertySignature(member) ? member.type : member;
  }

  /** What a function gives: the body of an arrow, or else its last `return`. */
  resultOf(node: TS.Node | undefined): TS.Node | undefined {
    const { ts } = this;
    const body = (this.resolve(node) as Partial<TS.ArrowFunction> | undefined)?.body;
    return body && ts.isBlock(body)
      ? body.statements.findLast(ts.isReturnStatement)?.expression
      : body;
  }

  /** The text of a node, and of each top-level constant and function that it uses. */
  reach(node: TS.Node | undefined, seen = new Set<TS.Node>()): string {
    const found = this.resolve(node);
    if (!found || seen.has(found) || this.ts.isIdentifier(found)) return "";
    seen.add(found);
    let text = found.getText();
    const visit = (inner: TS.Node): void => {
      const isMember =
        this.ts.isPropertyAccessExpression(inner.parent) && inner.parent.name === inner;
      if (this.ts.isIdentifier(inner) && !isMember) text += `\n${this.reach(inner, seen)}`;
      inner.forEachChild(visit);
    };
    found.forEachChild(visit);
    return text;
  }

  doc(node: TS.Node | undefined): Doc {
    const trivia = node?.getFullText().slice(0, node.getLeadingTriviaWidth()) ?? "";
    const comment = [...trivia.matchAll(/\/\*\*([^]*?)\*\//g)].at(-1)?.[1] ?? "";
    const [description, ...tags] = comment.replace(/^[ \t]*\* ?/gm, "").split(/^\s*@(?=\w)/m);
    return {
      description: description!.trim() || undefined,
      tags: tags.map((tag) => /^(\w+)\s*([^]*?)\s*$/.exec(tag)!.slice(1) as [string, string]),
    };
  }

  #declared(name: string, file: TS.SourceFile, isType: boolean): TS.Node | undefined {
    const { ts } = this;
    for (const statement of file.statements) {
      if (ts.isImportDeclaration(statement)) {
        const bindings = statement.importClause?.namedBindings;
        const imports = bindings && ts.isNamedImports(bindings) ? bindings.elements : [];
        const match = imports.find((one) => one.name.text === name);
        const from = (statement.moduleSpecifier as TS.StringLiteral).text;
        const other = match && from.startsWith(".") && this.#files.get(stem(from, file.fileName));
        if (other && other !== file)
          return this.#declared((match.propertyName ?? match.name).text, other, isType);
      } else if (isType) {
        if (ts.isInterfaceDeclaration(statement) && statement.name.text === name) return statement;
        if (ts.isTypeAliasDeclaration(statement) && statement.name.text === name)
          return statement.type;
      } else if (ts.isVariableStatement(statement)) {
        const match = statement.declarationList.declarations.find(
          (one) => one.name.getText() === name,
        );
        if (match) return match.initializer;
      } else if (ts.isFunctionDeclaration(statement) && statement.name?.text === name)
        return statement;
    }
    return undefined;
  }
}

/** A path without its extension, so that an import of "./a.js" finds `a.ts`. */
function stem(path: string, from = ""): string {
  return new URL(path, new URL(from, "file:///")).pathname.replace(
    /(\/index)?(\.[cm]?[jt]sx?)?$/,
    "",
  );
}
