/* The fuzzer's entry point for a generated C parser: any bytes give a tree whose leaves are those bytes. */
#define PARSER_NO_MAIN
#include "parser.c"

#include <assert.h>

/* Returns where the element's last leaf ends. */
static uint32_t check(const Ll1Tree *tree, Ll1Element element, uint32_t at)
{
    Ll1Children children = ll1_children(tree, element);
    assert(element.start == at && element.start <= element.end);
    if (element.type != LL1_TYPE_RULE) return element.end;
    for (Ll1Element child; ll1_next_child(&children, &child);) at = check(tree, child, at);
    assert(at == element.end);
    return at;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    Ll1Tree *tree = ll1_parse_tree((const char *)bytes, length);
    assert(tree && check(tree, ll1_root(tree), 0) == length);
    ll1_free_syntax_tree(tree);
    return 0;
}
