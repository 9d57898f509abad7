// Fortran 77 to 95 with HPF directives. src/source has already made the text one statement a line, in lower case and
// without blanks; a directive starts with "!" and keeps one blank between words. src/syntax/ast.ts describes the tree.
// Once a construct's first line has matched, the construct cannot fail, so nothing longer than a line is parsed twice.
{{
  const COMPARISONS = { ".eq.": "==", ".ne.": "/=", ".lt.": "<", ".le.": "<=", ".gt.": ">", ".ge.": ">=" };
  const chain = (first, rest) =>
    rest.reduce((left, [operator, right]) => ({ kind: "binary", operator, left, right, location: left.location }), first);
  // What is left of a line such as END DO: its label and its comments.
  const labelled = (line) =>
    line?.label === undefined && !line?.comments?.length ? [] : [{ kind: "continue", label: line.label, comments: line.comments, location: line.location }];
  const sized = (type, length) => (type && length ? { ...type, ...(type.base === "character" ? { length } : { bytes: Number(length.text) }) } : type);
  const asDimensions = (args) => args?.map(({ value }) => (value.kind === "range" ? value : { upper: value.kind === "star" ? "*" : value }));
}}
{
  const { source, diagnostics, explainBadLine } = options;
  const here = () => source.places[Math.min(offset(), source.places.length - 1)];
  const written = () => source.original.slice(range().start, range().end);
  const node = (kind, fields) => ({ kind, location: here(), ...fields });
  const commented = (statement) => ({ ...statement, comments: source.comments.get(offset()) });
  const followsBlank = (at) => source.places[at]?.column > source.places[at - 1].column + 1;
  const ignoreAsynchrony = () => diagnostics.warning(here(), "this HPF/JA directive is ignored; the copies that it names are done at once", "HPF/JA");
  const star = () => ({ value: node("star") });
  const closed = (construct, end, words) => {
    if (!end) diagnostics.error(here(), `this ${words === "END" ? "program unit" : "construct"} has no '${words}'`);
    return construct;
  };
  const line = (label, name) => commented({ label: label ?? undefined, name: name ?? undefined, location: here() });
  const matchName = (written, name, what) => {
    if (written && written.name !== name) diagnostics.error(written.location, `'${written.spelling}' is not the name of this ${what}${name ? `, which is '${name}'` : ""}`);
  };
  const named = (name) => ({ name, spelling: name, location: here() });
  const mainProgram = () => ({ kind: "program", name: named("main"), dummies: [], prefixes: [], location: here() });
}

File = (EmptyProgram / Unit)*

// Program units

Unit = start:UnitStart contains:(Label? "contains" EOL @Subprogram*)? end:UnitEnd? {
    const unit = { ...mainProgram(), ...start };
    matchName(end?.name, unit.name.name, "program unit");
    if (end?.word && end.word !== unit.kind.toLowerCase()) diagnostics.error(end.location, `'END ${end.word.toUpperCase()}' cannot end '${unit.name.spelling}'`);
    const last = unit.kind === "module" || unit.kind === "blockData" ? [] : labelled(end);
    return closed({ ...unit, body: [...unit.body, ...last], contains: contains ?? [] }, end, "END");
  }
EmptyProgram = Label? "end" "program"? EOL { return { ...mainProgram(), body: [], contains: [] }; }
UnitStart
  = head:UnitHead body:UnitBody { return { ...head, body }; }
  / first:(Statement / BadLine) body:UnitBody { return { body: [first, body].flat() }; }
UnitBody = parts:(!UnitEnd !(Label? "contains" EOL) @(Statement / BadLine))* { return parts.flat(); }
UnitEnd = label:Label? "end" words:(("program" / "subroutine" / "function" / "module" / "blockdata") Name?)? EOL { return { ...line(label, words?.[1]), word: words?.[0] }; }
Subprogram = &UnitHead @Unit
UnitHead = Label? prefixes:Prefix* head:Header EOL {
    const words = prefixes.filter((prefix) => typeof prefix === "string");
    const kinds = prefixes.map((prefix) => (prefix.args ? "EXTRINSIC" : prefix.base ? "type" : prefix.toUpperCase()));
    const repeated = kinds.find((kind, k) => kinds.indexOf(kind) < k);
    if (repeated) diagnostics.error(here(), `the '${repeated}' prefix of '${head.name.spelling}' is given twice`);
    return commented({ ...head, prefixes: words, type: sized(prefixes.find((p) => p.base), head.length), extrinsic: prefixes.find((p) => p.args) });
  }
Prefix = "recursive" / "pure" / "elemental" / "extrinsic" args:Arguments { return { args, location: here() }; } / @TypeSpec &(Prefix / "function")
Header
  = "program" name:Name { return { kind: "program", name }; }
  / "subroutine" name:Name dummies:Dummies? { return { kind: "subroutine", name, dummies: dummies ?? [] }; }
  / "function" name:Name length:Length? dummies:Dummies result:Result? { return { kind: "function", name, length: length ?? undefined, dummies, result: result ?? undefined }; }
  / "module" name:Name { return { kind: "module", name }; }
  / "blockdata" name:Name? { return { kind: "blockData", name: name ?? named("blockdata") }; }
Dummies = "(" @(Name / Star)|.., ","| ")"
Result = "result(" @Name ")"

// Statements and constructs

Block = parts:(!Closer @(Statement / BadLine))* { return parts.flat(); }
Closer = UnitEnd / Label? ("contains" EOL / !Assignment !ConstructName ("end" ("do" / "if" / "select" / "where" / "forall" / "type" / "interface") / "else" / "case")) / "!" !Asynchrony "end"
BadLine = [^\n]* "\n" {
    diagnostics.error(here(), explainBadLine(text(), written()));
    return [];
  }
Statement = "!" @Directive / label:Label? made:(BareParameter / Assignment / Construct / @Specification EOL / @Action EOL) {
    const [first, ...rest] = [made].flat();
    return [commented({ ...first, label: label ?? undefined }), ...rest];
  }
Label = digits:Digits " " { return digits; }
EOL = "\n"
// The vendors' PARAMETER without parentheses, which only the blank after the word tells from an assignment.
BareParameter = "parameter" &{ return followsBlank(range().end); } entities:Entities EOL &{ return entities.every(({ initial }) => initial); } {
    diagnostics.extension(here(), "'PARAMETER' needs parentheses round its list", "bare parameter");
    return node("parameter", { entities });
  }
Assignment = @AssignmentAction EOL
AssignmentAction = target:Designator operator:("=>" / "=") value:Expr { return node(operator === "=" ? "assign" : "pointerAssign", { target, value }); }
ConstructName = name:Name ":" !":" { return name.name; }
Construct = name:ConstructName? made:(If / Do / Select / Where / Forall) {
    const [{ endName, ...first }, ...rest] = [made].flat();
    matchName(endName, name, "construct");
    return [{ ...first, name: name ?? undefined }, ...rest];
  }
  / TypeDefinition / Interface

If = "if" condition:Parenthesised rest:IfRest {
    if (rest.labels) return node("arithmeticIf", { value: condition, labels: rest.labels });
    const { body, others = [], otherwise = [], end } = rest;
    const statement = node("if", { branches: [{ condition, body, location: here() }, ...others], otherwise, endName: end?.name });
    return "end" in rest ? [closed(statement, end, "END IF"), ...labelled(end)] : statement;
  }
IfRest
  = "then" EOL body:Block others:ElseIf* otherwise:Else? end:EndIf? { return { body, others, otherwise: otherwise ?? [], end }; }
  / labels:Digits|3, ","| EOL { return { labels }; }
  / action:(Assignment / @Action EOL / If / Where / Forall) { return { body: [action].flat() }; }
ElseIf = Label? "elseif" condition:Parenthesised "then" Name? EOL body:Block { return { condition, body: [...labelled(line()), ...body], location: here() }; }
Else = Label? "else" Name? EOL body:Block { return [...labelled(line()), ...body]; }
EndIf = label:Label? "endif" name:Name? EOL { return line(label, name); }

Do = "do" Digits? ","? head:DoHead? EOL body:Block end:EndDo? { return closed(node("do", { ...head, body: [...body, ...labelled(end)], endName: end?.name }), end, "END DO"); }
DoHead = control:LoopControl { return { control }; } / "while" condition:Parenthesised { return { condition }; }
LoopControl = variable:Name "=" first:Expr "," last:Expr step:("," @Expr)? { return { variable, first, last, step: step ?? undefined }; }
EndDo = label:Label? "enddo" name:Name? EOL { return line(label, name); }

Select = "selectcase" selector:Parenthesised EOL cases:Case* end:EndSelect? { return [closed(node("select", { selector, cases, endName: end?.name }), end, "END SELECT"), ...labelled(end)]; }
Case = Label? "case" values:(Arguments / "default" { return undefined; }) Name? EOL body:Block { return { values, body: [...labelled(line()), ...body], location: here() }; }
EndSelect = label:Label? "endselect" name:Name? EOL { return line(label, name); }

Where = "where" mask:Parenthesised rest:(WhereBlock / action:Assignment { return { body: [action], otherwise: [] }; }) { return node("where", { mask, ...rest }); }
WhereBlock = EOL body:Block otherwise:ElseWhere? end:(Label? "endwhere" Name? EOL)? { return closed({ body, otherwise: otherwise ?? [] }, end, "END WHERE"); }
ElseWhere = Label? "elsewhere" mask:Parenthesised? Name? EOL body:Block otherwise:ElseWhere? {
    return mask ? [node("where", { mask, body, otherwise: otherwise ?? [] })] : body;
  }

Forall = "forall(" indices:ForallIndex|1.., ","| mask:("," @Expr)? ")" body:(ForallBlock / action:Assignment { return [action]; }) {
    return node("forall", { indices, mask: mask ?? undefined, body });
  }
ForallIndex = variable:Name "=" first:Expr ":" last:Expr step:(":" @Expr)? { return { variable, first, last, step: step ?? undefined }; }
ForallBlock = EOL body:Block end:(Label? "endforall" Name? EOL)? { return closed(body, end, "END FORALL"); }

Action
  = "continue" { return node("continue"); }
  / "call" callee:Name args:Arguments? { return node("call", { callee, args: args ?? [] }); }
  / "goto" to:Digits { return node("goto", { to }); }
  / "goto" labels:Labels ","? selector:Expr { return node("computedGoto", { labels, selector }); }
  / "goto" variable:Name labels:(","? @Labels)? { return node("assignedGoto", { variable, labels: labels ?? [] }); }
  / "assign" to:Digits "to" variable:Name { return node("assignLabel", { to, variable }); }
  / kind:("exit" / "cycle") name:Name? { return node(kind, { name: name?.name }); }
  / "return" value:Expr? { return node("return", { value: value ?? undefined }); }
  / form:("stop" / "pause" / "errorstop" { return "errorStop"; }) code:Expr? { return node("stop", { form, code: code ?? undefined }); }
  / kind:("allocate" / "deallocate" / "nullify") args:Arguments { return node(kind, { args }); }
  / operation:("read" / "write" / "inquire") control:Arguments ","? items:Items &EOL { return node("io", { operation, control, items }); }
  / word:("read" / "print" / "type" &[*0-9] / "accept") format:(Star / Expr) items:("," @Items)? {
    return node("io", { operation: word === "read" || word === "accept" ? "read" : "write", control: [star(), { value: format }], items: items ?? [] });
  }
  / operation:("open" / "close" / "rewind" / "backspace" / "endfile" / "flush" / "wait") control:(@Arguments &EOL / value:Expr { return [{ value }]; }) {
    return node("io", { operation, control, items: [] });
  }
Labels = "(" @Digits|1.., ","| ")"
Items = Item|.., ","|
Item = &ImpliedDoAhead "(" items:(!(Name "=" !"=") @Item ",")+ control:LoopControl ")" { return node("impliedDo", { items, ...control }); } / Expr
ImpliedDoAhead = "(" (!LoopStart (Nested / Quoted / [^()\n]))* LoopStart
LoopStart = "," Name "=" !"="
Nested = "(" (Nested / Quoted / [^()\n])* ")"

// Specifications

Specification
  = "format" text:(Nested { return written(); }) { return node("format", { text }); }
  / "implicitnone" { return node("implicitNone"); }
  / "implicit" rules:ImplicitRule|1.., ","| { return node("implicit", { rules }); }
  / type:TypeSpec attributes:(@("," @Attribute)* "::" / ","? { return []; }) entities:Entities { return node("declaration", { type, attributes, entities }); }
  / "parameter(" entities:Entities ")" { return node("parameter", { entities }); }
  / "dimension" "::"? entities:Entities { return node("declaration", { attributes: [], entities }); }
  / attribute:Attribute "::"? entities:(GenericName / BlockName / Entity)|.., ","| { return node("declaration", { attributes: [attribute], entities }); }
  / "common" blocks:CommonBlock|1.., ","?| { return node("common", { blocks }); }
  / "equivalence" sets:("(" @Designator|2.., ","| ")")|1.., ","| { return node("equivalence", { sets }); }
  / "data" sets:DataSet|1.., ","?| { return node("data", { sets }); }
  / "namelist" groups:NamelistGroup|1.., ","?| { return node("namelist", { groups }); }
  / "entry" name:Name dummies:Dummies? result:Result? { return node("entry", { name, dummies: dummies ?? [], result: result ?? undefined }); }
  / "use" ((",intrinsic" / ",non_intrinsic")? "::")? module:Name only:",only:"? ","? names:UseName|.., ","| { return node("use", { module, only: only !== null, names }); }
UseName = local:(GenericName / Name) remote:("=>" @(GenericName / Name))? { return { local, remote: remote ?? local }; }
ImplicitRule = type:(@TypeSpec &"(" / base:TypeName { return { base, location: here() }; }) "(" letters:LetterRange|1.., ","| ")" { return { type, letters }; }
LetterRange = first:[a-z] last:("-" @[a-z])? { return [first, last ?? first]; }
CommonBlock = name:("/" @Name? "/")? entities:CommonEntity|1.., ","| { return { name: name?.name ?? "", entities }; }
CommonEntity = name:Name dimensions:Dimensions? { return { ...name, dimensions: dimensions ?? undefined }; }
NamelistGroup = "/" name:Name "/" members:Name|1.., ","| { return { name, members }; }
DataSet = objects:(&"(" @Item / Designator)|1.., ","| values:DataValues { return { objects, values }; }
DataValues = "/" @DataValue|1.., ","| "/"
DataValue = repeat:(@Primary "*")? value:(Signed / Primary) { return { repeat: repeat ?? undefined, value }; }
Signed = operator:[-+] operand:Primary { return node("unary", { operator, operand }); }

TypeName = "integer" / "real" / "doubleprecision" / "doublecomplex" / "complex" / "logical" / "byte" / "character"
TypeSpec
  = "type(" typeName:Name ")" { return { base: "type", typeName, location: here() }; }
  / base:"character" length:Length { return { base, length, location: here() }; }
  / base:"character" args:Arguments {
    const find = (keyword, position) => args.find((arg, k) => (arg.keyword ? arg.keyword === keyword : k === position))?.value;
    return { base, length: find("len", 0)?.kind === "star" ? "*" : find("len", 0), kindParameter: find("kind", 1), location: here() };
  }
  / base:TypeName "*" bytes:Digits { return { base, bytes, location: here() }; }
  / base:TypeName kindParameter:("(" "kind="? @Expr ")")? {
    return { base, kindParameter: kindParameter ?? undefined, location: here() };
  }
Length = "*" @("(" @"*" ")" / Parenthesised / text:$[0-9]+ { return node("integer", { text }); })
Attribute
  = "dimension" dimensions:Dimensions { return { kind: "dimension", dimensions }; }
  / "intent(" intent:("inout" / "in" / "out") ")" { return { kind: "intent", intent }; }
  / kind:("map_to" / "layout" / "pass_by") args:Arguments { return { kind, args }; }
  / kind:("parameter" / "public" / "private" / "allocatable" / "external" / "intrinsic" / "optional" / "pointer" / "save" / "target" / "volatile") { return { kind }; }
Entities = Entity|1.., ","|
Entity = name:Name dimensions:Dimensions? length:Length? initial:(("=>" / "=") @Expr)? data:DataValues? {
    return { ...name, dimensions: dimensions ?? undefined, length: length ?? undefined, initial: initial ?? undefined, data: data ?? undefined };
  }
Dimensions = "(" @Dimension|1.., ","| ")"
Dimension = lower:(@Expr? ":")? upper:("*" / Expr)? { return { lower: lower ?? undefined, upper: upper ?? undefined }; }
GenericName = word:("operator" / "assignment") "(" operator:$[^)\n]+ ")" { return named(`${word}(${COMPARISONS[operator] ?? operator})`); }
BlockName = "/" Name? "/" { return named(text()); }

TypeDefinition = "type" access:("," @("public" / "private"))? "::"? name:Name EOL first:TypeLine* body:Block end:("endtype" Name? EOL)? {
    return closed(node("typeDefinition", { name, access: access ?? undefined, sequence: first.includes("sequence"), body: [...first.filter(Array.isArray).flat(), ...body] }), end, "END TYPE");
  }
TypeLine = @"sequence" EOL / &("private" EOL) @Statement
Interface = "interface" generic:(GenericName / Name)? EOL parts:("moduleprocedure" "::"? @Name|1.., ","| EOL / Subprogram)* end:("endinterface" [^\n]* EOL)? {
    const [bodies, moduleProcedures] = [parts.filter((part) => !Array.isArray(part)), parts.filter(Array.isArray).flat()];
    return closed(node("interface", { generic: generic ?? undefined, bodies, moduleProcedures }), end, "END INTERFACE");
  }

// Directives (HPF 2.0 chapters 3 to 5, 8 and 9)

_ = " "?
Directive
  = independent:Independent EOL next:Statement {
    const [first = {}, ...rest] = [next].flat();
      const comments = [...(source.comments.get(offset()) ?? []), ...(first.comments ?? [])];
    if (first.control || first.kind === "forall") return [{ ...first, independent, comments }, ...rest];
    diagnostics.extension(independent.location, "INDEPENDENT says nothing here: no counted DO or FORALL follows", "misplaced INDEPENDENT");
    return next;
  }
  / "async(" [^)\n]* ")" _ ","? next:Directive { ignoreAsynchrony(); return next; }
  / Asynchrony [^\n]* EOL { ignoreAsynchrony(); return []; }
  / Region
  / "re" made:(DistributeStatement / AlignStatement) EOL {
    return made.map(({ attributes, entities }) => commented(node("remap", { placement: attributes[0], entities })));
  }
  / made:(DistributeStatement / AlignStatement / Combined / SimpleDirective) EOL { return made.map((parts) => commented(node("directive", parts))); }

Asynchrony = "asyncid" / "asyncwait" / "asynchronous" / "wait" _ "async" / "end" _ "async" / "index_reuse"
Independent = "independent" ("(" Name|1.., ","| ")")? clauses:(_ ","? @Clause)* {
    const all = (key) => clauses.flatMap((clause) => clause[key] ?? []);
    return { location: here(), fresh: all("fresh"), reductions: all("reductions"), home: all("home")[0] };
  }
Clause
  = "new(" fresh:Name|1.., ","| ")" { return { fresh }; }
  / "reduction(" operator:(@$[^:,()\n]+ ":")? items:(@Name @("/" @Name|1.., ","| "/")?)|1.., ","| ")" {
    return { reductions: items.map(([variable, locations]) => ({ operator: operator?.replaceAll(".", ""), variable, locations: locations ?? [] })) };
  }
  / "on" _ ("home" / "ext_home")? "(" home:Designator ")" { return { home }; }
  / ("resident" / "local") resident:DesignatorList? { return { resident: resident ?? [] }; }
DesignatorList = "(" @Designator|1.., ","| ")"
Region
  = "task_region" EOL body:Block end:("!end" _ "task_region" EOL)? { return closed(node("region", { directive: "taskRegion", fresh: [], body }), end, "END TASK_REGION"); }
  / "reflect" _ resident:Designator|1.., ","| EOL { return node("region", { directive: "reflect", resident, fresh: [], body: [] }); }
  / directive:(&"on" { return "on"; } / &"resident" { return "resident"; } / &"local" { return "local"; }) clauses:Clause|1.., ","| body:RegionBody {
    return node("region", { directive, fresh: [], ...Object.assign({}, ...clauses), body });
  }
RegionBody
  = _ "begin" EOL body:Block end:("!end" _ ("on" / "resident" / "local") EOL)? { return closed(body, end, "END ON"); }
  / EOL next:Statement { return [next].flat(); }

Distributed = star:"*"? formats:Formats? onto:(_ "onto" _ @("*"? @Designator / @"*"))? {
    return { kind: "distribute", formats: formats ?? (star ? "*" : undefined), descriptive: Boolean(star && formats), onto: onto ?? undefined };
  }
Formats = "(" @Format|1.., ","| ")"
Format = kind:("*" / "block" / "cyclic" / "gen_block" / "indirect" / "all") size:("(" @(Expr / "") ")")? { return node(kind, { size: size || undefined, emptySize: size === "" }); }
DistributeStatement
  = "distribute" _ placement:Distributed "::" entities:DirectiveEntities &EOL { return [{ attributes: [placement], entities }]; }
  / "distribute" _ parts:(@Distributee @Distributed)|1.., ","| &EOL {
    const last = parts.at(-1)[1];
    return parts.map(([entity, own]) => ({ attributes: [{ ...own, formats: own.formats ?? last.formats, onto: own.onto ?? last.onto }], entities: [entity] }));
  }
Distributee = head:Name path:("%" @Name)* {
    const designator = path.reduce((base, component) => node("component", { base, component }), { kind: "name", ...head });
    return path.length > 0 ? { ...path.at(-1), designator } : head;
  }
Aligned = sources:Arguments? _ "with" _ star:"*"? target:Designator { return { kind: "align", sources: sources ?? undefined, target, descriptive: star !== null }; }
AlignStatement
  = "align" _ placement:Aligned "::" entities:DirectiveEntities &EOL { return [{ attributes: [placement], entities }]; }
  / "align" _ entities:DirectiveEntities placement:Aligned &EOL {
    return [{ attributes: [{ ...placement, sources: entities.at(-1).args }], entities }];
  }
DirectiveEntities = DirectiveEntity|1.., ","|
DirectiveEntity = name:(BlockName / Distributee) args:Arguments? { return { ...name, args: args ?? undefined, dimensions: asDimensions(args) }; }
Combined = attributes:DirectiveAttribute|1.., ","| "::" entities:DirectiveEntities { return [{ attributes, entities }]; }
DirectiveAttribute
  = "distribute" _ @Distributed
  / "align" _ @Aligned
  / "dimension" dimensions:Dimensions { return { kind: "dimension", dimensions }; }
  / "shadow" widths:Arguments { return { kind: "shadow", widths }; }
  / "range" choices:Formats|1.., ","| { return { kind: "range", choices }; }
  / DirectiveWord
DirectiveWord = ("template" / "processors" / "inherit" / "dynamic" / "subset" / "sequence" / "no" _ "sequence") { return { kind: text().replace(" ", "") }; }
SimpleDirective
  = attribute:DirectiveWord _ entities:DirectiveEntities? { return [{ attributes: [attribute], entities: entities ?? [] }]; }
  / "shadow" _ parts:(@Name @Arguments)|1.., ","| { return parts.map(([name, widths]) => ({ attributes: [{ kind: "shadow", widths }], entities: [name] })); }
  / "range" _ name:Name choices:Formats|1.., ","| { return [{ attributes: [{ kind: "range", choices }], entities: [name] }]; }

// Expressions (Fortran 95 section 7.1.1)

Expr = first:Equivalence rest:(DefinedOperator Equivalence)* { return chain(first, rest); }
Equivalence = first:Or rest:((".eqv." { return "eqv"; } / (".neqv." / ".xor.") { return "neqv"; }) Or)* { return chain(first, rest); }
Or = first:And rest:((".or." { return "or"; }) And)* { return chain(first, rest); }
And = first:Not rest:((".and." { return "and"; }) Not)* { return chain(first, rest); }
Not = ".not." operand:Not { return node("unary", { operator: "not", operand }); } / Comparison
Comparison = first:Concatenation rest:(ComparisonOperator Concatenation)|..1| { return chain(first, rest); }
ComparisonOperator = "==" / "/=" / "<=" / ">=" / "<" / ">" / "." ("eq" / "ne" / "lt" / "le" / "gt" / "ge") "." { return COMPARISONS[text()]; }
Concatenation = first:Sum rest:("//" Sum)* { return chain(first, rest); }
Sum = first:SignedTerm rest:([-+] SignedTerm)* { return chain(first, rest); }
SignedTerm = operator:[-+] operand:SignedTerm { return node("unary", { operator, operand }); } / Term
Term = first:Power rest:(($("*" !"*") / $("/" ![/=)])) SignedPower)* { return chain(first, rest); }
SignedPower = operator:[-+] operand:SignedPower { return node("unary", { operator, operand }); } / Power
Power = first:Operand rest:("**" SignedPower)|..1| { return chain(first, rest); }
Operand = operator:DefinedOperator operand:Primary { return node("unary", { operator, operand }); } / Primary
DefinedOperator = $("." !(ReservedOperator ".") [a-z]+ ".")
ReservedOperator = "eqv" / "neqv" / "xor" / "or" / "and" / "not" / "eq" / "ne" / "lt" / "le" / "gt" / "ge" / "true" / "false"
Primary
  = (!("_" ['"]) [a-z0-9_])+ "_" value:Quoted { return node("string", { value }); }
  / Number
  / Boz
  / "h" value:Quoted { return node("hollerith", { value }); }
  / Designator
  / value:Quoted args:Arguments? { return args ? node("apply", { base: node("string", { value }), args }) : node("string", { value }); }
  / "." word:("true" / "false") "." kindParameter:KindSuffix? { return node("logical", { value: word === "true", kindParameter: kindParameter ?? undefined }); }
  / "(/" items:Items "/)" { return node("arrayConstructor", { items }); }
  / "[" items:Items "]" {
      diagnostics.nonstandard(here(), "an array constructor in '[ ]' is not Fortran 95");
      return node("arrayConstructor", { items });
    }
  / "(" re:Expr im:("," @Expr)? ")" { return im ? node("complex", { re, im }) : node("parentheses", { operand: re }); }
Parenthesised = "(" @Expr ")"
Number = text:$(([0-9]+ ("." !([a-z]+ ".") [0-9]*)? / "." [0-9]+) ([edq] [-+]? [0-9]+)?) kindParameter:KindSuffix? {
    return node(/^\d+$/.test(text) ? "integer" : "real", { text, kindParameter: kindParameter ?? undefined });
  }
KindSuffix = "_" @(text:$[0-9]+ { return node("integer", { text }); } / NameExpr)
Boz = parts:(@[bozx] @BozDigits / digits:BozDigits radix:[bozx] { diagnostics.nonstandard(here(), `the form '${written()}' is not standard`); return [radix, digits]; }) &{ return { b: /^[01]+$/, o: /^[0-7]+$/ }[parts[0]]?.test(parts[1]) ?? true; } {
    return node("boz", { value: BigInt(`0${parts[0].replace("z", "x")}${parts[1]}`) });
  }
BozDigits = ['"] @$[0-9a-f]+ ['"]
Quoted = (("'" [^'\n]* "'")+ / ('"' [^"\n]* '"')+) {
    const quote = input[offset()];
    return written().slice(1, -1).replaceAll(quote + quote, quote);
  }
Designator = first:NameExpr parts:(Arguments / "%" @Name)* {
    const { location } = first;
    return parts.reduce((base, part) => (Array.isArray(part) ? { kind: "apply", base, args: part, location } : { kind: "component", base, component: part, location }), first);
  }
Arguments = "(" @Argument|.., ","| ")"
Argument = keyword:(@Name "=" !"=")? value:(Star / Subscript) { return { keyword: keyword?.name, value }; }
Subscript = lower:Expr? rest:(":" @Expr? @(":" @Expr)?)? &{ return lower || rest; } {
    return rest ? node("range", { lower: lower ?? undefined, upper: rest[0] ?? undefined, stride: rest[1] ?? undefined }) : lower;
  }
Star = ("*" / [&$] &[0-9]) label:Digits? { return node("star", { label: label ?? undefined }); }
NameExpr = name:Name { return { kind: "name", ...name }; }
Name = [a-z] [a-z0-9_$]* { return { name: text(), spelling: written(), location: here() }; }
Digits = [0-9]+ { return Number(text()); }
