"""What a dispatcher asks: what to say, wait or depart, which measures help, who needs care."""
