"""The binary integer programs, solved by HiGHS."""
