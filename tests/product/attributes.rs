//! Attributes in every format, and the rule on personal data.
