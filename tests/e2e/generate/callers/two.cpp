#include <cstdio>

#include "json.h"
#include "my_lang.h"

int main()
{
    JsonTree *json = json_parse_tree("[1]", 3);
    MyLangTree *other = my_lang_parse_tree("a;", 2);
    std::printf("%zu %zu %s\n", json->error_count, other->error_count, my_lang_token_name(MY_LANG_TOKEN_LL1_IF));
    json_free_syntax_tree(json);
    my_lang_free_syntax_tree(other);
}
