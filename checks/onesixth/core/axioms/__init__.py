"""The facts that are trusted without proof, each as a sentence beside its formula."""
