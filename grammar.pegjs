// Fortran 77 to 95 with HPF directives. src/source has already made the text one statement a line, in lower case and
// without blanks; a directive starts with "!" and keeps one blank between words.
// Once a construct's first line has matched, the construct cannot fail, so nothing longer than a line is parsed twice.
// An action is one expression, as a rule a call of src/syntax/builders, and is type-checked: see scripts/parser.mjs.
{{
  import * as build from "./builders";
  import { Cursor } from "./cursor";
}}
{
  const at = new Cursor(options.source, options.diagnostics, offset, range, options.definedOperators);
}

File = (EmptyProgram / Unit)*

// Program units

Unit = start:UnitStart contains:(ContainsLine @Subprogram*)? end:UnitEnd?
    { return build.unit(at, start, contains, end); }
EmptyProgram = Label? "end" "program"? EOL { return build.emptyProgram(at); }
UnitStart
  = head:UnitHead body:UnitBody { return { head, body }; }
  / first:Line rest:UnitBody { return { body: first.concat(rest) }; }
UnitBody = lines:(!UnitEnd !ContainsLine @Line)* { return lines.flat(); }
ContainsLine = Label? "contains" EOL
UnitEnd = label:Label? "end" words:(UnitWord Name?)? EOL { return build.unitEnd(at, label, words); }
UnitWord = "program" / "subroutine" / "function" / "module" / "blockdata"
Subprogram = &UnitHead @Unit

UnitHead = Label? prefixes:Prefix* header:Header EOL { return build.unitHead(at, prefixes, header); }
Prefix
  = "recursive" / "pure" / "elemental"
  / "extrinsic" args:Arguments { return build.extrinsic(at, args); }
  / @TypeSpec &(Prefix / "function")
Header
  = kind:("program" / "module") name:Name { return build.header({ kind, name }); }
  / kind:"subroutine" name:Name dummies:Dummies? { return build.header({ kind, name, dummies }); }
  / kind:"function" name:Name length:Length? dummies:Dummies result:Result?
    { return build.header({ kind, name, length, dummies, result }); }
  / "blockdata" name:Name?
    { return build.header({ kind: "blockData", name: name ?? build.impliedName(at, "blockdata") }); }
Dummies = "(" @(Name / Star)|.., ","| ")"
Result = "result(" @Name ")"

// Statements. A line gives a list of them, which is empty for a bad one.

Line = Statement / [^\n]* EOL { return build.badLine(at); }
Statement
  = "!" @Directive
  / label:Label? made:(BareParameter / Assignment / Construct / @Specification EOL / @Action EOL)
    { return build.line(at, label, made); }
Label = @Digits " "
EOL = "\n"

// The vendors' PARAMETER without parentheses, which only the blank after the word tells from an assignment.
BareParameter
  = "parameter" &{ return at.isBeforeBlank; } entities:Entities EOL &{ return entities.every((e) => e.initial); }
    { return build.bareParameter(at, entities); }
Assignment = @AssignmentAction EOL
AssignmentAction = target:Designator operator:("=>" / "=") value:Expr
    { return build.assignment(at, target, operator, value); }

Action
  = kind:"continue" { return build.statement(at, { kind }); }
  / kind:"call" callee:Name args:Arguments? { return build.statement(at, { kind, callee, args: args ?? [] }); }
  / kind:"goto" to:Digits { return build.statement(at, { kind, to }); }
  / "goto" labels:Labels ","? selector:Expr { return build.statement(at, { kind: "computedGoto", labels, selector }); }
  / "goto" variable:Name labels:(","? @Labels)?
    { return build.statement(at, { kind: "assignedGoto", variable, labels: labels ?? [] }); }
  / "assign" to:Digits "to" variable:Name { return build.statement(at, { kind: "assignLabel", to, variable }); }
  / kind:("exit" / "cycle") name:Name? { return build.statement(at, { kind, name: name?.name }); }
  / kind:"return" value:Expr? { return build.statement(at, { kind, value }); }
  / form:StopWord code:Expr? { return build.statement(at, { kind: "stop", form, code }); }
  / kind:("allocate" / "deallocate" / "nullify") args:Arguments { return build.statement(at, { kind, args }); }
  / InputOutput
StopWord = "stop" / "pause" / "errorstop" { return "errorStop"; }
Labels = "(" @Digits|1.., ","| ")"

InputOutput
  = operation:("read" / "write" / "inquire") control:Arguments ","? items:IoItems &EOL
    { return build.statement(at, { kind: "io", operation, control, items }); }
  / word:("encode" / "decode") control:Arguments ","? items:IoItems &EOL
    { return build.encodeOrDecode(at, word, control, items); }
  / operation:ShortTransferWord format:(Star / Expr) items:("," @IoItems)?
    { return build.shortTransfer(at, operation, format, items); }
  / operation:FileWord control:(@Arguments &EOL / value:Expr { return [{ value }]; })
    { return build.statement(at, { kind: "io", operation, control, items: [] }); }
ShortTransferWord
  = ("read" / "accept") { return "read"; }
  / ("print" / "type" &[*0-9]) { return "write"; }
FileWord = "open" / "close" / "rewind" / "backspace" / "endfile" / "flush" / "wait"
IoItems = items:IoItem|.., ","| { return items.flat(); }
IoItem
  = &ImpliedDoAhead "(" items:(!(Name "=" !"=") @IoItem ",")+ control:LoopControl ")"
    { return build.ioImpliedDo(at, items, control); }
  / value:Expr { return [value]; }
  / "(" items:IoItem|1.., ","| ")" { return build.parenthesisedItems(at, items); }
// A second start rule, for what stands between the angle brackets of a format.
FormatExpression = @Expr !. / .* { return undefined; }

Items = Item|.., ","|
Item = ImpliedDo / Expr
ImpliedDo = &ImpliedDoAhead "(" items:(!(Name "=" !"=") @Item ",")+ control:LoopControl ")"
    { return build.impliedDo(at, items, control); }
ImpliedDoAhead = "(" (!LoopStart (Nested / Quoted / [^()\n]))* LoopStart
LoopStart = "," Name "=" !"="
Nested = "(" (Nested / Quoted / [^()\n])* ")"

// Constructs

Construct
  = name:ConstructName? made:(If / Do / Select / Where / Forall) { return build.namedConstruct(at, name, made); }
  / TypeDefinition
  / parts:Structure { return build.outerStructure(at, parts); }
  / Records
  / Interface
ConstructName = @Name ":" !":"
Block = lines:(!Closer @Line)* { return lines.flat(); }
Closer
  = UnitEnd
  / Label? ("contains" EOL / !Assignment !ConstructName ("end" ConstructWord / "else" / "case"))
  / "!" !Asynchrony "end"
ConstructWord = "do" / "if" / "select" / "where" / "forall" / "type" / "interface"

If = "if" condition:Parenthesised rest:IfRest { return build.ifConstruct(at, condition, rest); }
IfRest
  = "then" EOL body:Block others:ElseIf* otherwise:Else? end:EndIf? { return { body, others, otherwise, end }; }
  / labels:Digits|3, ","| EOL { return { labels }; }
  / action:(Assignment / @Action EOL / If / Where / Forall) { return { action }; }
ElseIf = label:Label? "elseif" condition:Parenthesised "then" name:Name? EOL body:Block
    { return build.elseIf(at, { label, name }, condition, body); }
Else = label:Label? "else" name:Name? EOL body:Block { return build.arm(at, "ELSE", { label, name }, body); }
EndIf = label:Label? "endif" name:Name? EOL { return build.endLine(at, label, name); }

Do = "do" Digits? ","? head:DoHead? EOL body:Block end:EndDo? { return build.doConstruct(at, head, { body, end }); }
DoHead
  = control:LoopControl { return { control }; }
  / "while" condition:Parenthesised { return { condition }; }
LoopControl = variable:Name "=" first:Expr "," last:Expr step:("," @Expr)?
    { return build.loopControl(variable, first, last, step); }
EndDo = label:Label? "enddo" name:Name? EOL { return build.endLine(at, label, name); }

Select = "selectcase" selector:Parenthesised EOL cases:Case* end:EndSelect?
    { return build.selectConstruct(at, selector, cases, end); }
Case = label:Label? "case" values:(Arguments / "default") name:Name? EOL body:Block
    { return build.selectCase(at, { label, name }, values, body); }
EndSelect = label:Label? "endselect" name:Name? EOL { return build.endLine(at, label, name); }

Where = "where" mask:Parenthesised rest:WhereRest { return build.whereConstruct(at, mask, rest); }
WhereRest
  = EOL body:Block others:ElseWhere* end:EndWhere? { return { body, others, end }; }
  / action:Assignment { return { action }; }
ElseWhere = label:Label? "elsewhere" mask:Parenthesised? name:Name? EOL body:Block
    { return build.elseWhere(at, { label, name }, mask, body); }
EndWhere = label:Label? "endwhere" name:Name? EOL { return build.endLine(at, label, name); }

Forall = "forall(" indices:ForallIndex|1.., ","| mask:("," @Expr)? ")" rest:ForallRest
    { return build.forallConstruct(at, indices, mask, rest); }
ForallIndex = variable:Name "=" first:Expr ":" last:Expr step:(":" @Expr)?
    { return build.loopControl(variable, first, last, step); }
ForallRest
  = EOL body:Block end:EndForall? { return { body, end }; }
  / action:Assignment { return { action }; }
EndForall = label:Label? "endforall" name:Name? EOL { return build.endLine(at, label, name); }

// Specifications

Specification
  = kind:"format" text:(Nested { return build.formatText(at); }) { return build.statement(at, { kind, text }); }
  / "implicitnone" { return build.statement(at, { kind: "implicitNone" }); }
  / kind:"implicit" rules:ImplicitRule|1.., ","| { return build.statement(at, { kind, rules }); }
  / type:TypeSpec attributes:(@("," @Attribute)* "::" / ","? { return []; }) entities:Entities
    { return build.statement(at, { kind: "declaration", type, attributes, entities }); }
  / "pointer" pairs:("(" @Name "," @CommonEntity ")")|1.., ","| { return build.crayPointers(at, pairs); }
  / "parameter(" entities:Entities ")" { return build.statement(at, { kind: "parameter", entities }); }
  / "dimension" "::"? entities:Entities
    { return build.statement(at, { kind: "declaration", attributes: [], entities }); }
  / attribute:Attribute "::"? entities:(GenericName / BlockName / Entity)|.., ","|
    { return build.statement(at, { kind: "declaration", attributes: [attribute], entities }); }
  / kind:"common" blocks:CommonBlock|1.., ","?| { return build.statement(at, { kind, blocks }); }
  / kind:"equivalence" sets:EquivalenceSet|1.., ","| { return build.statement(at, { kind, sets }); }
  / kind:"data" sets:DataSet|1.., ","?| { return build.statement(at, { kind, sets }); }
  / kind:"namelist" groups:NamelistGroup|1.., ","?| { return build.statement(at, { kind, groups }); }
  / kind:"entry" name:Name dummies:Dummies? result:Result?
    { return build.statement(at, { kind, name, dummies: dummies ?? [], result }); }
  / kind:"use" ((",intrinsic" / ",non_intrinsic")? "::")? module:Name only:",only:"? ","? names:UseName|.., ","|
    { return build.statement(at, { kind, module, only: only !== null, names }); }

UseName = local:(GenericName / Name) remote:("=>" @(GenericName / Name))? { return { local, remote: remote ?? local }; }
ImplicitRule = type:ImplicitType "(" letters:LetterRange|1.., ","| ")" { return { type, letters }; }
ImplicitType = @TypeSpec &"(" / base:TypeName { return build.typeSpec(at, { base }); }
LetterRange = first:[a-z] last:("-" @[a-z])? { return build.letterRange(first, last); }
CommonBlock = name:("/" @Name? "/")? entities:CommonEntity|1.., ","| { return { name: name?.name ?? "", entities }; }
CommonEntity = name:Name dimensions:Dimensions? { return build.entity(name, { dimensions }); }
EquivalenceSet = "(" @Designator|2.., ","| ")"
NamelistGroup = "/" name:Name "/" members:Name|1.., ","| { return { name, members }; }
DataSet = objects:(&"(" @Item / Designator)|1.., ","| values:DataValues { return { objects, values }; }
DataValues = "/" @DataValue|1.., ","| "/"
DataValue = repeat:(@Primary "*")? value:(Signed / Primary) { return build.dataValue(repeat, value); }
Signed = operator:[-+] operand:Primary { return build.expression(at, { kind: "unary", operator, operand }); }

TypeName = "integer" / "real" / "doubleprecision" / "doublecomplex" / "complex" / "logical" / "byte" / "character"
TypeSpec
  = "type(" typeName:Name ")" { return build.typeSpec(at, { base: "type", typeName }); }
  / base:"character" length:Length { return build.typeSpec(at, { base, length }); }
  / "character" args:Arguments { return build.characterType(at, args); }
  / base:TypeName "*" bytes:Digits { return build.typeSpec(at, { base, bytes }); }
  / base:TypeName kindParameter:("(" "kind="? @Expr ")")? { return build.typeSpec(at, { base, kindParameter }); }
Length = "*" @("(" @"*" ")" / Parenthesised / Integer)
Attribute
  = kind:"dimension" dimensions:Dimensions { return build.attribute({ kind, dimensions }); }
  / "intent(" intent:("inout" / "in" / "out") ")" { return build.attribute({ kind: "intent", intent }); }
  / kind:("map_to" / "layout" / "pass_by") args:Arguments { return build.attribute({ kind, args }); }
  / kind:AttributeWord { return build.attribute({ kind }); }
AttributeWord
  = "parameter" / "public" / "private" / "allocatable" / "external" / "intrinsic" / "optional" / "pointer" / "save"
  / "target" / "volatile" / "static" / "automatic"
Entities = Entity|1.., ","|
Entity = name:(Name / Fill) dimensions:Dimensions? length:Length? initial:(("=>" / "=") @Expr)? data:DataValues?
    { return build.entity(name, { dimensions, length, initial, data }); }
Dimensions = "(" @Dimension|1.., ","| ")"
Dimension = lower:(@Expr? ":")? upper:("*" / Expr)? { return build.dimension(lower, upper); }
GenericName = word:("operator" / "assignment") "(" operator:$[^)\n]+ ")"
    { return build.genericName(at, word, operator); }
BlockName = "/" Name? "/" { return build.impliedName(at, at.text); }

TypeDefinition = head:TypeHead preamble:TypePreamble* components:Block Bindings? end:("endtype" Name? EOL)?
    { return build.typeDefinition(at, head, preamble, components, end); }
TypeHead = "type" access:("," @("public" / "private"))? "::"? name:Name EOL { return { name, access }; }
Bindings = (ContainsLine { return build.binding(at); }) (!Closer [^\n]* EOL { return build.binding(at); })*
TypePreamble = @"sequence" EOL / &("private" EOL) @Statement

Structure = "structure" name:("/" @Name "/")? entities:FieldEntities? EOL body:Fields end:("endstructure" EOL)?
    { return build.structure({ name, entities, body, end }); }
Fields = lines:(!(Closer / "end" ("structure" / "union" / "map") EOL) @Field)* { return lines.flat(); }
Field
  = parts:Structure { return build.innerStructure(at, parts); }
  / "union" EOL maps:("map" EOL @Map)* end:("endunion" EOL)? { return build.union(at, maps, end); }
  / Line
Map = body:Fields end:("endmap" EOL)? { return build.closedBody(at, body, end, "END MAP"); }
FieldEntities = FieldEntity|1.., ","|
FieldEntity = name:(Name / Fill) dimensions:Dimensions? { return build.entity(name, { dimensions }); }
Fill = "%fill" { return build.impliedName(at, at.text); }
Records = "record" groups:("/" @Name "/" @FieldEntities)|1.., ","?| EOL { return build.records(at, groups); }

Interface = "interface" generic:(GenericName / Name)? EOL parts:InterfacePart* end:("endinterface" [^\n]* EOL)?
    { return build.interfaceBlock(at, generic, parts, end); }
InterfacePart = "moduleprocedure" "::"? @Name|1.., ","| EOL / Subprogram

// Directives (HPF 2.0 chapters 3 to 5, 8 and 9)

_ = " "?
Directive
  = independent:Independent EOL next:Statement { return build.independentLoop(at, independent, next); }
  / "async(" [^)\n]* ")" _ ","? next:Directive { return build.ignoredAsynchrony(at, next); }
  / Asynchrony [^\n]* EOL { return build.ignoredAsynchrony(at, []); }
  / Region
  / "re" parts:(Distribute / Align) EOL { return build.remappings(at, parts); }
  / parts:(Distribute / Align / Combined / SimpleDirective) EOL { return build.directives(at, parts); }
Asynchrony = "asyncid" / "asyncwait" / "asynchronous" / "wait" _ "async" / "end" _ "async" / "index_reuse"

Independent = "independent" ("(" Name|1.., ","| ")")? clauses:(_ ","? @Clause)*
    { return build.independent(at, clauses); }
Clause
  = "new(" fresh:Name|1.., ","| ")" { return build.clause({ fresh }); }
  / "reduction(" operator:(@$[^:,()\n]+ ":")? items:ReductionItem|1.., ","| ")"
    { return build.reductionClause(operator, items); }
  / "on" _ ("home" / "ext_home")? "(" home:Designator ")" { return build.clause({ home }); }
  / ("resident" / "local") resident:("(" @Designators ")")? { return build.clause({ resident: resident ?? [] }); }
ReductionItem = Name ("/" @Name|1.., ","| "/")?
Designators = Designator|1.., ","|

Region
  = "task_region" EOL body:Block end:("!end" _ "task_region" EOL)?
    { return build.region(at, "taskRegion", [], build.closedBody(at, body, end, "END TASK_REGION")); }
  / word:"reflect" _ resident:Designators EOL { return build.region(at, word, [{ resident }], []); }
  / word:RegionWordAhead clauses:Clause|1.., ","| body:RegionBody { return build.region(at, word, clauses, body); }
RegionWordAhead = &"on" { return "on"; } / &"resident" { return "resident"; } / &"local" { return "local"; }
RegionBody
  = _ "begin" EOL body:Block end:("!end" _ ("on" / "resident" / "local") EOL)?
    { return build.closedBody(at, body, end, "END ON"); }
  / EOL @Statement

Distribute
  = "distribute" _ placement:Distribution "::" entities:DirectiveEntities &EOL
    { return [{ attributes: [placement], entities }]; }
  / "distribute" _ parts:(Distributee Distribution)|1.., ","| &EOL { return build.distributeEach(parts); }
Distribution = star:"*"? formats:Formats? onto:(_ "onto" _ @("*"? @Designator / "*"))?
    { return build.distribution(star, formats, onto); }
Formats = "(" @Format|1.., ","| ")"
Format = kind:("*" / "block" / "cyclic" / "gen_block" / "indirect" / "all") size:("(" @(Expr / "") ")")?
    { return build.format(at, kind, size); }
Distributee = head:Name path:("%" @Name)* { return build.distributee(at, head, path); }

Align
  = "align" _ placement:Alignment "::" entities:DirectiveEntities &EOL
    { return [{ attributes: [placement], entities }]; }
  / "align" _ entities:DirectiveEntities placement:Alignment &EOL { return build.alignEach(entities, placement); }
Alignment = sources:Arguments? _ "with" _ star:"*"? target:Designator { return build.alignment(sources, star, target); }

Combined = attributes:DirectiveAttribute|1.., ","| "::" entities:DirectiveEntities
    { return [{ attributes, entities }]; }
DirectiveAttribute
  = "distribute" _ @Distribution
  / "align" _ @Alignment
  / kind:"dimension" dimensions:Dimensions { return build.directiveAttribute({ kind, dimensions }); }
  / kind:"shadow" widths:Arguments { return build.directiveAttribute({ kind, widths }); }
  / kind:"range" choices:Formats|1.., ","| { return build.directiveAttribute({ kind, choices }); }
  / DirectiveWord
DirectiveWord
  = kind:("template" / "processors" / "inherit" / "dynamic" / "subset" / "sequence")
    { return build.directiveAttribute({ kind }); }
  / "no" _ "sequence" { return build.directiveAttribute({ kind: "nosequence" }); }
SimpleDirective
  = attribute:DirectiveWord _ entities:DirectiveEntities?
    { return [{ attributes: [attribute], entities: entities ?? [] }]; }
  / "shadow" _ parts:(Name Arguments)|1.., ","| { return build.shadowEach(parts); }
  / "range" _ name:Name choices:Formats|1.., ","| { return build.rangeOf(name, choices); }
DirectiveEntities = DirectiveEntity|1.., ","|
DirectiveEntity = name:(BlockName / Distributee) args:Arguments? { return build.directiveEntity(name, args); }

// Expressions (Fortran 95 section 7.1.1), from the operators that bind least

Expr = first:Equivalence rest:(DefinedOperator Equivalence)* { return build.chain(first, rest); }
Equivalence = first:Or rest:(EquivalenceOperator Or)* { return build.chain(first, rest); }
Or = first:And rest:((".or." { return "or"; }) And)* { return build.chain(first, rest); }
And = first:Not rest:((".and." { return "and"; }) Not)* { return build.chain(first, rest); }
Not
  = ".not." operand:Not { return build.expression(at, { kind: "unary", operator: "not", operand }); }
  / Comparison
Comparison = first:Concatenation rest:(ComparisonOperator Concatenation)|..1| { return build.chain(first, rest); }
Concatenation = first:Sum rest:("//" Sum)* { return build.chain(first, rest); }
Sum = first:SignedTerm rest:([-+] SignedTerm)* { return build.chain(first, rest); }
SignedTerm
  = operator:[-+] operand:SignedTerm { return build.expression(at, { kind: "unary", operator, operand }); }
  / Term
Term = first:Power rest:((@"*" !"*" / @"/" ![/=)]) SignedPower)* { return build.chain(first, rest); }
SignedPower
  = operator:[-+] operand:SignedPower { return build.expression(at, { kind: "unary", operator, operand }); }
  / Power
Power = first:Operand rest:("**" SignedPower)|..1| { return build.chain(first, rest); }
Operand
  = operator:DefinedOperator operand:Primary { return build.expression(at, { kind: "unary", operator, operand }); }
  / Primary

EquivalenceOperator = ".eqv." { return "eqv"; } / (".neqv." / ".xor.") { return "neqv"; }
ComparisonOperator
  = "==" / "/=" / "<=" / ">=" / "<" / ">"
  / "." word:ComparisonWord "." { return build.comparison(word); }
ComparisonWord = "eq" / "ne" / "lt" / "le" / "gt" / "ge"
DefinedOperator = "." !(ReservedWord ".") letters:$[a-z]+ "." { return build.definedOperator(letters); }
ReservedWord = "eqv" / "neqv" / "xor" / "or" / "and" / "not" / ComparisonWord / "true" / "false"

Primary
  = (!("_" ['"]) [a-z0-9_])+ "_" value:Quoted { return build.string(at, value, null); }
  / Number
  / Boz
  / "h" value:Quoted { return build.expression(at, { kind: "hollerith", value }); }
  / Designator
  / "%" form:("val" / "ref" / "loc") operand:Parenthesised { return build.passingForm(at, form, operand); }
  / value:Quoted args:Arguments? { return build.string(at, value, args); }
  / "." word:("true" / "false") "." kindParameter:KindSuffix?
    { return build.expression(at, { kind: "logical", value: word === "true", kindParameter }); }
  / "(/" items:Items "/)" { return build.expression(at, { kind: "arrayConstructor", items }); }
  / "[" items:Items "]" { return build.bracketedConstructor(at, items); }
  / "(" first:Expr second:("," @Expr)? ")" { return build.complexOrParentheses(at, first, second); }
Parenthesised = "(" @Expr ")"

Number = text:$(([0-9]+ ("." !([a-z]+ ".") [0-9]*)? / "." [0-9]+) ([edq] [-+]? [0-9]+)?) kindParameter:KindSuffix?
    { return build.number(at, text, kindParameter); }
Integer = text:$[0-9]+ { return build.expression(at, { kind: "integer", text }); }
KindSuffix = "_" @(Integer / NameExpr)
Boz = parts:BozParts &{ return build.fitsRadix(parts); } { return build.boz(at, parts); }
BozParts
  = [bozx] BozDigits
  / digits:BozDigits radix:[bozx] { return build.radixLast(at, radix, digits); }
BozDigits = ['"] @$[0-9a-f]+ ['"]
Quoted = (("'" [^'\n]* "'")+ / ('"' [^"\n]* '"')+) { return build.unquoted(at); }

Designator = first:NameExpr parts:(Arguments / "%" @Name / DottedField)* { return build.designator(first, parts); }
DottedField = &{ return at.hasRecords; } "." !(ReservedWord ".") !(word:$[a-z]+ "." &{ return at.isOperator(word); }) @Name
Arguments = "(" @Argument|.., ","| ")"
Argument = keyword:(@Name "=" !"=")? value:(Star / Subscript) { return build.argument(keyword, value); }
Subscript = lower:Expr? afterColon:(":" @Expr? @(":" @Expr)?)? &{ return lower || afterColon; }
    { return build.subscript(at, lower, afterColon); }
Star = ("*" / [&$] &[0-9]) label:Digits? { return build.star(at, label); }
NameExpr = name:Name { return build.nameExpression(name); }
Name = [a-z] [a-z0-9_$]* { return build.name(at); }
Digits = digits:$[0-9]+ { return Number(digits); }
