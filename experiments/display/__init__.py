"""What the study commands print. Names come from users, so nothing here is read as markup."""
