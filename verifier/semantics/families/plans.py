class Plans:
    def of(self, loop: object) -> tuple[()]:
        return ()
