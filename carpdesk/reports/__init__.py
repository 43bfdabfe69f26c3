"""What every analysis is made of: settings, tables, figures and shared wording."""
