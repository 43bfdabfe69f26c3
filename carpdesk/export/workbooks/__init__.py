"""Reports, contracts and a project's data as Excel workbooks."""
