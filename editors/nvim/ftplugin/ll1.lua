if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = "// %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,://,:#"
vim.b.undo_ftplugin = "setlocal commentstring< comments<"

require("ll1").attach(vim.api.nvim_get_current_buf())
