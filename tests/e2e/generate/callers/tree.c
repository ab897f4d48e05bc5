#define PARSER_NO_MAIN
#include "parser.c"

#include <assert.h>

static Ll1Element first_rule(const Ll1Tree *tree, Ll1Element parent)
{
    Ll1Children children = ll1_children(tree, parent);
    Ll1Element child = parent;
    while (ll1_next_child(&children, &child) && child.type != LL1_TYPE_RULE) continue;
    return child;
}

int main(void)
{
    const char *text = " a = b + c;";
    Ll1Tree *tree = ll1_parse_tree(text, strlen(text));
    Ll1Element statement = first_rule(tree, first_rule(tree, ll1_root(tree))), value, right;
    assert(tree->error_count == 0 && statement.rule == LL1_RULE_STATEMENT && statement.label == LL1_LABEL_ASSIGN);
    assert(ll1_find_field(tree, statement, LL1_FIELD_VALUE, &value) && value.label == LL1_LABEL_ADD);
    assert(ll1_find_field(tree, value, LL1_FIELD_RIGHT, &right) && right.start == 9 && right.end == 10);
    assert(!ll1_find_field(tree, value, LL1_FIELD_TARGET, &right));
    ll1_free_syntax_tree(tree);

    tree = ll1_tokenize("a + ; b", 7);
    tree->tokens[1] = tree->tokens[2];
    tree->token_count = 2;
    assert(ll1_parse_tokens(tree, LL1_RULE_PROGRAM) && tree->error_count == 0);
    ll1_free_syntax_tree(tree);

    tree = ll1_no_tokens("1\n2 3", 5);
    ll1_push_token(tree, TOKEN_NAME, 0, 1);
    ll1_push_token(tree, TOKEN_PLUS, 2, 3);
    ll1_push_token(tree, TOKEN_SEMICOLON, 4, 99);
    assert(ll1_parse_tokens(tree, LL1_RULE_PROGRAM) && tree->error_count == 1 && tree->errors[0].line == 2);
    assert(strcmp(tree->errors[0].message, "expected an expr, found `3`") == 0);
    ll1_free_syntax_tree(tree);
    puts("done");
    return 0;
}
