"""Cut elimination and the expansion of identities, worked out from the rule table of any calculus."""
