"""What a hall full of students needs: the address by which they join, and the rooms that vote.

A *room* is one lecture. Its lecturer asks questions, each asking is a *round*, and a phone has one
*ballot* in each round, which a later vote replaces. Phones show the room's *current* round, which
alone can be open. `server/vote` puts the rooms on the web.
"""
