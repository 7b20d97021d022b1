//! Files as users have them, read as an exact family.
