"""What is known of one stock: records → estimates → observations → forecast or fit → stock → plans."""
