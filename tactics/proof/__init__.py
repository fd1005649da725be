"""Between goal trees and proofs, and what can be read off a proof."""
