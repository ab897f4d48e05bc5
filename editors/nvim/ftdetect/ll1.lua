vim.filetype.add({ extension = { ll1 = "ll1" } })
