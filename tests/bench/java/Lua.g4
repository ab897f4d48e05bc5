// The language of examples/lua.ll1. ANTLR takes no indirect left recursion, so a prefix is a start and its suffixes.
// To spare ANTLR long lookahead, an assignment and a call are one alternative, though that lets `f() = 1` through.
grammar Lua;

file   : block EOF ;
block  : statement* finish? ;
finish : 'return' expressions? ';'? ;

statement
    : ';'
    | prefix ((',' prefix)* '=' expressions)?
    | '::' NAME '::'
    | 'break'
    | 'goto' NAME
    | 'do' block 'end'
    | 'while' expression 'do' block 'end'
    | 'repeat' block 'until' expression
    | 'if' expression 'then' block elseIf* ('else' block)? 'end'
    | 'for' NAME '=' range 'do' block 'end'
    | 'for' NAME (',' NAME)* 'in' expressions 'do' block 'end'
    | 'function' NAME ('.' NAME)* (':' NAME)? functionBody
    | 'local' 'function' NAME functionBody
    | 'local' localName (',' localName)* ('=' expressions)?
    ;

elseIf    : 'elseif' expression 'then' block ;
range     : expression ',' expression (',' expression)? ;
localName : NAME ('<' NAME '>')? ;

functionBody : '(' parameters? ')' block 'end' ;
parameters   : NAME (',' NAME)* (',' '...')? | '...' ;

expressions : expression (',' expression)* ;
expression
    : <assoc=right> expression '^' expression
    | ('not' | '#' | '-' | '~') expression
    | expression ('*' | '/' | '//' | '%') expression
    | expression ('+' | '-') expression
    | <assoc=right> expression '..' expression
    | expression ('<<' | '>>') expression
    | expression '&' expression
    | expression '~' expression
    | expression '|' expression
    | expression ('<' | '>' | '<=' | '>=' | '~=' | '==') expression
    | expression 'and' expression
    | expression 'or' expression
    | ('nil' | 'false' | 'true' | NUMBER | STRING | '...')
    | 'function' functionBody
    | table
    | prefix
    ;

prefix    : (NAME | '(' expression ')') ('[' expression ']' | '.' NAME | (':' NAME)? arguments)* ;
arguments : '(' expressions? ')' | table | STRING ;

table     : '{' (field (separator field)* separator?)? '}' ;
field     : '[' expression ']' '=' expression | NAME '=' expression | expression ;
separator : ',' | ';' ;

NAME   : [A-Za-z_] [A-Za-z0-9_]* ;
NUMBER : ([0-9]+ '.'? [0-9]* | '.' [0-9]+) ([eE] [+-]? [0-9]+)?
       | '0' [xX] (HEX+ '.'? HEX* | '.' HEX+) ([pP] [+-]? [0-9]+)? ;
STRING : '"' (~["\\\r\n] | ESCAPE)* '"' | '\'' (~['\\\r\n] | ESCAPE)* '\'' | '[' LONG ']' ;

SPACE        : [ \t-\r]+ -> skip ;
LONG_COMMENT : '--[' LONG ']' -> skip ;
COMMENT      : '--' (~[[\r\n] ~[\r\n]* | '[' '='* (~[[=\r\n] ~[\r\n]*)?)? -> skip ;

fragment HEX    : [0-9a-fA-F] ;
fragment ESCAPE : '\\' ('z' [ \t-\r]* | '\r\n' | .) ;
fragment LONG   : '=' LONG '=' | '[' .*? ']' ;
