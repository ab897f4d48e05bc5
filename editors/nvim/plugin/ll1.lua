vim.api.nvim_create_user_command("LL1Import", function(call)
  require("ll1.import").run(call.fargs)
end, { desc = "Import this file as a grammar, into a new buffer", nargs = "*", complete = "file" })

-- Any file may be the sample of a grammar near it. Its own file type is detected first.
vim.api.nvim_create_autocmd("BufReadPost", {
  group = vim.api.nvim_create_augroup("ll1.samples", { clear = true }),
  callback = vim.schedule_wrap(function(event)
    if vim.fn.has("nvim-0.10") == 1 then
      require("ll1.samples").on_read(event.buf)
    end
  end),
})
