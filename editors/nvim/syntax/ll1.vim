" Only what reads the same in every notation. The server's semantic tokens colour the rest.
if exists('b:current_syntax')
  finish
endif

syntax match ll1Operator /::=\|--\?>\|=>\|[→⟶⇒|]/
syntax match ll1Keyword /[εϵ]\|%\h\w*\%(-file\|-case\)\?/
syntax match ll1Keyword /\c\<\%(first\|follow\|predict\|select\)\ze(.*)\s*=\|^M\ze\[.*\]\s*=/
syntax match ll1String /"[^"]*"\|\%(\w\|'\)\@1<!'[^']*'/
syntax match ll1Comment +//.*\|^\s*#.*+ contains=@Spell
syntax region ll1Comment start=+/\*+ end=+\*/+ contains=@Spell
syntax sync minlines=200

highlight default link ll1Operator Operator
highlight default link ll1Keyword Keyword
highlight default link ll1String String
highlight default link ll1Comment Comment

let b:current_syntax = 'll1'
